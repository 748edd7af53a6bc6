// Collapses a binary tree into one whose nodes have up to eight children, which the runtime tests at once with SIMD.
#pragma once

#include <memory>

#include "compiler/tree/splits.h"

namespace leafbin {

/// A node of the binary tree. It is a leaf if it has no sides.
struct Branch {
    std::span<TreeItem> items;
    Box bounds;
    std::uint32_t leaves = 1;
    /// In an octree or quadtree, the level that the branch's plane belongs to.
    std::uint32_t level = none;
    std::array<std::unique_ptr<Branch>, 2> sides;
};

struct CollapsedTree {
    /// Its leaves have their boxes and their slices of triangles and areas.
    Tree tree;
    /// The items of each leaf.
    std::vector<std::span<TreeItem>> leaf_items;
};

/// With `full_height`, every box reaches from the bottom of the level to its top, as in a classic quadtree.
CollapsedTree collapse_to_wide_nodes(const Branch& root, bool full_height);

}  // namespace leafbin
