// Finds the leaves and triangles that touch a box or a sphere, by walking down every child whose box touches it.
#include "leafbin/query.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

bool touches(const Box& box, const Box& shape) {
    return box.touches(shape);
}

bool touches(const Box& box, const Sphere& shape) {
    return shape.radius >= 0 && box.distance_squared(shape.center) <= shape.radius * shape.radius;
}

bool touches(const Corners& corners, const Box& shape) {
    return triangle_touches_box(corners, shape);
}

bool touches(const Corners& corners, const Sphere& shape) {
    const DVec3 center(shape.center);
    return touches(bounds_of(corners), shape) &&
           length(closest_on_triangle(center, corners).position - center) <= shape.radius;
}

// If there is an instance, `index` is a node of its mesh.
template <class Shape, class Visit>
void for_leaves_touching(const LevelData& level, std::uint32_t index, const MeshInstance* instance, const Shape& shape,
                         const Visit& visit) {
    if (level.nodes.empty()) return;
    const Node& node = level.nodes[index];
    for (std::uint32_t slot = 0; slot < node.child_count; ++slot) {
        if (!touches(instance != nullptr ? placed_box(*instance, node.child_bounds(slot)) : node.child_bounds(slot),
                     shape))
            continue;
        if (is_leaf(node.children[slot])) {
            visit(leaf_index(node.children[slot]));
        } else {
            for_leaves_touching(level, node.children[slot], instance, shape, visit);
        }
    }
}

template <class Shape>
void collect_leaves(const LevelData& level, const Shape& shape, std::vector<std::uint32_t>& found) {
    found.clear();
    for_leaves_touching(level, 0, nullptr, shape, [&](std::uint32_t leaf) { found.push_back(leaf); });
}

template <class Shape>
void collect_triangles(const LevelData& level, const Shape& shape, std::vector<FoundTriangle>& found) {
    found.clear();
    for_leaves_touching(level, 0, nullptr, shape, [&](std::uint32_t leaf) {
        const std::uint32_t instance = level.instance_at(leaf);
        const MeshInstance* placed = instance != none ? &level.instances[instance] : nullptr;
        const auto add_triangles_of = [&](std::uint32_t stored_leaf) {
            for (const Batch& batch : slice_of(level.batches, level.leaves[stored_leaf].batches)) {
                if (!level.materials[level.bins[batch.bin].material].is_solid) continue;
                for (std::uint32_t t = 0; t < batch.index_count / 3; ++t) {
                    const Corners corners =
                        placed != nullptr ? placed_corners(*placed, level.corners(batch, t)) : level.corners(batch, t);
                    if (touches(corners, shape))
                        found.push_back({corners,
                                         level.bins[batch.bin].material,
                                         leaf,
                                         {batch.bin, batch.first_index + 3 * t, 3},
                                         instance});
                }
            }
        };
        if (placed == nullptr) return add_triangles_of(leaf);
        for_leaves_touching(level, level.root_of(*placed), placed, shape, add_triangles_of);
    });
}

}  // namespace

void find_leaves(const Level& level, Vec3 point, std::vector<std::uint32_t>& found) {
    collect_leaves(level.data(), Box{point, point}, found);
}

void find_leaves(const Level& level, const Box& box, std::vector<std::uint32_t>& found) {
    collect_leaves(level.data(), box, found);
}

void find_leaves(const Level& level, const Sphere& sphere, std::vector<std::uint32_t>& found) {
    collect_leaves(level.data(), sphere, found);
}

void find_triangles(const Level& level, const Box& box, std::vector<FoundTriangle>& found) {
    collect_triangles(level.data(), box, found);
}

void find_triangles(const Level& level, const Sphere& sphere, std::vector<FoundTriangle>& found) {
    collect_triangles(level.data(), sphere, found);
}

}  // namespace leafbin
