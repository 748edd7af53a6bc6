// What the culler did, for overlays and tools. These functions allocate, so keep them out of a shipping frame. They
// cannot fail, and only read their argument. The spans in their results point into the level, unless it says otherwise.
#pragma once

#include <vector>

#include "leafbin/view.h"

namespace leafbin {

/// A subtree that a view draws as a whole.
struct DrawnSubtree {
    Slice leaves;
    std::span<const Batch> batches;
    /// How far the subtree strays from the real surface, in metres. It is 0 at full detail.
    float lod_error = 0;
    /// Unless it is `none`, the batches are all or part of this instance's mesh, and `leaves` is the instance's leaf.
    std::uint32_t instance = none;
    /// The matrix from the batches' vertices to the level: the instance's, or the identity if there is none.
    Mat4 model;
};

/// The subtrees that the last cull selected, in the order of their leaves.
std::vector<DrawnSubtree> drawn_subtrees(const View& view);
/// The boxes of the tree nodes that are `depth` steps below the root, and of the leaves that are fewer steps below it.
std::vector<Box> tree_boxes(const Level& level, std::uint32_t depth);
/// The corners of the level's triangles that the last cull used as occluders. The spans last until the view's next
/// cull.
std::vector<std::span<const Vec3>> used_occluders(const View& view);
/// The occlusion buffer of the last cull, with one value for each of the camera's pixels and the bottom row first. A
/// larger value is nearer, and 0 means that nothing covers the pixel.
std::vector<float> occlusion_image(const View& view);
/// Where the level's probes of baked light are.
std::vector<Vec3> probe_positions(const Level& level);

}  // namespace leafbin
