// Reads a view's private state for leafbin/debug.h.
#include "leafbin/debug.h"

#include "runtime/cull/view_state.h"

namespace leafbin {
namespace {

void add_boxes(const LevelData& level, std::uint32_t child, const Box& bounds, std::uint32_t depth,
               std::vector<Box>& boxes) {
    if (depth == 0 || is_leaf(child)) return boxes.push_back(bounds);
    const Node& node = level.tree_nodes[child];
    for (std::uint32_t slot = 0; slot < node.child_count; ++slot)
        add_boxes(level, node.children[slot], node.child_bounds(slot), node.child_count > 1 ? depth - 1 : depth, boxes);
}

void add_occluders(const ViewState& view, const Selection& selection) {
    const LevelData& level = view.level.data();
    const MeshInstance placed = selection.instance != none ? level.instances[selection.instance] : MeshInstance{};
    level.for_each_triangle(
        slice_of(view.walk.trimmed_batches(), selection.trimmed.value_or(Slice{})),
        [&](const Corners& stored, std::uint32_t index) {
            const Corners corners = placed_corners(placed, stored);
            const Material& material = level.materials[index];
            if (material.alpha == AlphaMode::opaque &&
                (material.two_sided || view.walk.projection().facing(Vec3(doubled_normal(corners)), corners[0]) > 0))
                view.occluder_corners.insert(view.occluder_corners.end(), corners.begin(), corners.end());
        });
}

}  // namespace

std::vector<DrawnSubtree> drawn_subtrees(const View& view) {
    std::vector<DrawnSubtree> subtrees;
    const LevelData& level = view.level().data();
    for (const auto selections : {view.state().walk.selections(), view.state().walk.instance_selections()}) {
        for (const Selection& selection : selections) {
            DrawnSubtree subtree{.leaves = selection.leaves,
                                 .batches = slice_of(level.batches, selection.batches),
                                 .lod_error = selection.lod_error,
                                 .instance = selection.instance};
            if (selection.instance != none) {
                subtree.leaves = {level.first_instance_leaf + selection.instance, 1};
                subtree.model = matrix_of(level.instances[selection.instance]);
            }
            subtrees.push_back(subtree);
        }
    }
    return subtrees;
}

std::vector<Box> tree_boxes(const Level& level, std::uint32_t depth) {
    std::vector<Box> boxes;
    if (level.leaf_count() > 0) add_boxes(level.data(), 0, level.bounds(), depth, boxes);
    return boxes;
}

std::vector<std::span<const Vec3>> used_occluders(const View& view) {
    const ViewState& state = view.state();
    const std::scoped_lock lock(state.occluder_mutex);
    if (state.occluder_corners.empty()) {
        for (const Selection& selection : state.walk.selections()) add_occluders(state, selection);
        for (const Selection& selection : state.walk.instance_selections()) add_occluders(state, selection);
    }
    std::vector<std::span<const Vec3>> triangles;
    for (std::size_t first = 0; first < state.occluder_corners.size(); first += 3)
        triangles.emplace_back(&state.occluder_corners[first], 3);
    return triangles;
}

std::vector<float> occlusion_image(const View& view) {
    const OcclusionBuffer* buffer = view.state().walk.occlusion();
    std::vector<float> image;
    for (std::uint32_t y = 0; y < view.camera().height; ++y) {
        for (std::uint32_t x = 0; x < view.camera().width; ++x)
            image.push_back(buffer != nullptr ? buffer->nearness_at(static_cast<int>(x), static_cast<int>(y)) : 0);
    }
    return image;
}

std::vector<Vec3> probe_positions(const Level& level) {
    std::vector<Vec3> positions;
    for (const Probe& probe : level.data().probes) positions.push_back(probe.position);
    return positions;
}

}  // namespace leafbin
