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

template <class Shape, class Visit>
void for_leaves_touching(const LevelData& level, std::uint32_t index, const Shape& shape, const Visit& visit) {
    if (level.nodes.empty()) return;
    const Node& node = level.nodes[index];
    for (std::uint32_t slot = 0; slot < node.child_count; ++slot) {
        if (!touches(node.child_bounds(slot), shape)) continue;
        if (is_leaf(node.children[slot])) {
            visit(leaf_index(node.children[slot]));
        } else {
            for_leaves_touching(level, node.children[slot], shape, visit);
        }
    }
}

template <class Shape>
void collect_leaves(const LevelData& level, const Shape& shape, std::vector<std::uint32_t>& found) {
    found.clear();
    for_leaves_touching(level, 0, shape, [&](std::uint32_t leaf) { found.push_back(leaf); });
}

template <class Shape>
void collect_triangles(const LevelData& level, const Shape& shape, std::vector<FoundTriangle>& found) {
    found.clear();
    for_leaves_touching(level, 0, shape, [&](std::uint32_t leaf) {
        level.for_each_triangle(slice_of(level.batches, level.leaves[leaf].batches),
                                [&](const Corners& corners, std::uint32_t material) {
                                    if (touches(corners, shape)) found.push_back({corners, material, leaf});
                                });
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
