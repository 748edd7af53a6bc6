#pragma once

#include "compiler/tree/build_tree.h"

namespace leafbin {

struct Occluders {
    std::vector<Occluder> polygons;
    std::vector<Vec3> corners;
    std::vector<std::uint32_t> of_leaves;
    /// The outlines of occluders that span leaves. While one leaf's occluder hides things, another may be drawn
    /// simplified, so these points must stay where they are.
    std::vector<std::uint32_t> pinned_points;
};

/// Picks occluders from the tree's opaque triangles, and fills in each leaf's list of them.
Occluders pick_occluders(const Soup& soup, Tree& tree, std::span<const Material> materials, float tolerance);

}  // namespace leafbin
