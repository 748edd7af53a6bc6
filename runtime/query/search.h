// Every query is a test of triangles, and one of two searches that find the triangles worth testing. Both work on the
// *parts* of a target, so that a level and a scene share all of their code.
#pragma once

#include "leafbin/query.h"
#include "runtime/cull/hidden_instances.h"
#include "runtime/level/level_data.h"

namespace leafbin {

/// Refers to a function that outlives it. Unlike std::function, it never allocates.
template <class Result, class Argument>
class Callback {
public:
    template <class Function>
    Callback(const Function& function)
        : function_(&function), call_([](const void* own, const Argument& argument) -> Result {
              return (*static_cast<const Function*>(own))(argument);
          }) {}

    Result operator()(const Argument& argument) const { return call_(function_, argument); }

private:
    const void* function_;
    Result (*call_)(const void*, const Argument&);
};

/// A level's static tree, or one of its meshes.
struct Part {
    const Level* level = nullptr;
    /// It is `none` for the tree.
    std::uint32_t mesh = none;
    /// To the target's space, or null if it is there already.
    const MeshInstance* placement = nullptr;
    const HiddenInstances* hidden = nullptr;
    NodeId node;

    Box placed(const Box& box) const { return placement != nullptr ? placed_box(*placement, box) : box; }
    bool hides(std::uint32_t instance) const { return hidden != nullptr && hidden->has_any({instance, 1}); }

    /// `leaf` is the one that stores the triangle, and `corners` are as stored.
    FoundTriangle found(Corners corners, const Batch& triangle, std::uint32_t leaf, std::uint32_t instance) const {
        const LevelData& data = level->data();
        if (instance != none) corners = placed_corners(data.instances[instance], corners);
        if (placement != nullptr) corners = placed_corners(*placement, corners);
        return {corners,
                data.bins[triangle.bin].material,
                instance != none ? data.first_instance_leaf + instance : leaf,
                triangle,
                instance,
                level,
                node};
    }
};

struct TargetKind {
    /// Calls visit(part) for at least those parts whose boxes are wanted.
    void (*for_each_part)(const void* object, Callback<bool, Box> wants, Callback<void, Part> visit);
    /// From a node's space to the target's, without and with the node's model scale. Nothing if the node is gone.
    std::optional<Mat4> (*matrix_of)(const void* object, NodeId node, bool is_of_model);
};

/// A search calls this for each triangle that it finds. It returns the largest t or distance that still matters, and a
/// negative one ends the search.
using TriangleVisitor = Callback<float, FoundTriangle>;

/// Visits, roughly in order, the triangles that a box could touch if it reaches `extent` from a point on the ray.
void search_along(QueryTarget target, const Ray& ray, Vec3 extent, TriangleVisitor visit);
/// Visits, roughly nearest first, the triangles whose boxes are within `reach` of the box.
void search_near(QueryTarget target, const Box& box, float reach, TriangleVisitor visit);

/// The same for a part that is a tree. Returns the last limit.
float walk_along(const Part& part, const Ray& ray, Vec3 extent, TriangleVisitor visit);

/// Calls visit(triangle) for at least those triangles of a part that is a mesh whose boxes are wanted.
void search_mesh(const Part& part, Callback<bool, Box> wants, Callback<void, FoundTriangle> visit);

/// The batch of just one of a batch's triangles.
inline Batch one_triangle_of(const Batch& batch, std::uint32_t triangle) {
    return {.bin = batch.bin, .first_index = batch.first_index + 3 * triangle, .index_count = 3};
}

/// How many metres to grow the boxes within `bounds` by, so that rounding lets no ray from `origin` slip between two of
/// them.
inline float rounding_margin(const Box& bounds, Vec3 origin) {
    // This is about eight times a float's precision, and more than the slab test can lose.
    constexpr float share = 1e-6F;
    return share * (reach_of(bounds) + largest(abs_each(origin)));
}

inline bool passes(const QueryFilter& filter, const FoundTriangle& found) {
    const Material& material = found.level->data().materials[found.material];
    return (material.collision_only ? filter.collision_only : filter.drawn) &&
           (material.is_solid || filter.non_solid) && (!filter.accept || filter.accept(found));
}

inline Hit hit_on(const FoundTriangle& found, float t, Vec3 position, Vec3 normal, bool front_face) {
    return {t,          position,       normal,         front_face,  found.material,
            found.leaf, found.triangle, found.instance, found.level, found.node};
}

/// True if the hit is in a hole of a masked material.
bool is_in_cut_out(QueryTarget target, const Hit& hit);

}  // namespace leafbin
