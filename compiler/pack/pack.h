#pragma once

#include "compiler/pack/blending.h"
#include "compiler/pack/packer.h"

namespace leafbin {

struct Packed {
    Packing packing;
    BlendTree blend_tree;
    /// For each of the loose runs, its slice of the ranges.
    std::vector<Slice> loose_ranges;
};

/// Packs the tree's triangles in traversal order, and then the `loose` runs of triangles that are outside it, each
/// sorted by material. Fills in the ranges of every leaf and node, and the leaves' blend pieces.
Packed pack(Soup& soup, Tree& tree, std::span<const Slice> loose, std::span<const Material> materials,
            std::uint32_t max_vertices, float tolerance);

}  // namespace leafbin
