// What the culler did, for overlays and tools. These allocate: keep them out of a shipping frame.
#pragma once

#include <vector>

#include "leafbin/view.h"

namespace leafbin {

/// A subtree that a view draws in one piece.
struct DrawnSubtree {
    Slice leaves;
    std::span<const Batch> batches;
    /// 0 at full detail.
    float lod_error = 0;
};

std::vector<DrawnSubtree> drawn_subtrees(const View& view);
/// The boxes this many steps below the root, and those of leaves that are higher up.
std::vector<Box> tree_boxes(const Level& level, std::uint32_t depth);
/// The corners of each occluder that the last cull used.
std::vector<std::span<const Vec3>> used_occluders(const View& view);
/// The occlusion buffer at the camera's size, bottom row first: larger is nearer, and 0 is uncovered.
std::vector<float> occlusion_image(const View& view);

}  // namespace leafbin
