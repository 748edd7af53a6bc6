// Every query is a test of triangles, and one of two searches that find the triangles worth testing. Both work on the
// *parts* of a target, so that a level and a scene share all of their code.
#pragma once

#include <cassert>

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
    /// An index into the level's meshes, or `none` if the part is the level's static tree.
    std::uint32_t mesh = none;
    /// Takes the part to the target's space. It is null if the part is in that space already.
    const MeshInstance* placement = nullptr;
    /// The instances to skip, or null to skip none.
    const HiddenInstances* hidden = nullptr;
    /// The scene node that hits report.
    NodeId node;

    Box placed(const Box& box) const { return placement != nullptr ? placed_box(*placement, box) : box; }
    bool hides(std::uint32_t instance) const { return hidden != nullptr && hidden->has_any({instance, 1}); }

    /// Describes a triangle in the target's space. `corners` are as the level stores them. `leaf` is the leaf that
    /// stores the triangle, but for an instance the result has the instance's own leaf.
    FoundTriangle found(Corners corners, const Batch& triangle, std::uint32_t leaf, std::uint32_t instance) const {
        assert(triangle.index_count == 3);
        assert((leaf == none) == (mesh != none) && "only the triangles of a scene node's mesh are in no leaf");
        const LevelData& data = level->data();
        if (instance != none) corners = placed_corners(data.instances[instance], corners);
        if (placement != nullptr) corners = placed_corners(*placement, corners);
        return {.corners = corners,
                .material = data.bins[triangle.bin].material,
                .leaf = instance != none ? data.first_instance_leaf + instance : leaf,
                .triangle = triangle,
                .instance = instance,
                .level = level,
                .node = node};
    }
};

/// The functions that tell a level from a scene. They are pointers so that the runtime need not link the scene graph.
struct TargetKind {
    /// Calls visit(part) for at least those parts whose boxes are wanted.
    void (*for_each_part)(const void* object, Callback<bool, Box> wants, Callback<void, Part> visit);
    /// The matrix from a scene node's space to the target's, or nothing if there is no such node. It includes the
    /// node's model scale if `is_of_model` is true.
    std::optional<Mat4> (*matrix_of)(const void* object, NodeId node, bool is_of_model);
};

/// A search calls this for each triangle that it finds. It returns the largest t or distance that still matters, and a
/// negative one ends the search.
using TriangleVisitor = Callback<float, FoundTriangle>;

/// Visits, roughly in order, the triangles that a box could touch if it reaches `extent` from a point on the ray.
void search_along(QueryTarget target, const Ray& ray, Vec3 extent, TriangleVisitor visit);
/// Visits, roughly nearest first, the triangles whose boxes are within `reach` of the box.
void search_near(QueryTarget target, const Box& box, float reach, TriangleVisitor visit);

/// Does search_along() for one part, which must be a static tree. The ray's origin and direction, and the extent, must
/// be finite. Returns the visitor's last limit on t.
float walk_along(const Part& part, const Ray& ray, Vec3 extent, TriangleVisitor visit);

/// Calls visit(triangle) for each triangle of the part whose box is wanted. The part must be a mesh.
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
    return {.t = t,
            .position = position,
            .normal = normal,
            .front_face = front_face,
            .material = found.material,
            .leaf = found.leaf,
            .triangle = found.triangle,
            .instance = found.instance,
            .level = found.level,
            .node = found.node};
}

/// True if the hit is in a hole of a masked material.
bool is_in_cut_out(QueryTarget target, const Hit& hit);

}  // namespace leafbin
