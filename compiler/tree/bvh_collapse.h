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
    /// True if it must become a node of its own, and not be spread over its parent's children.
    bool stays_whole = false;
};

struct CollapsedTree {
    /// Its leaves have their boxes and their slices of triangles and areas.
    Tree tree;
    /// The items of each leaf.
    std::vector<std::span<TreeItem>> leaf_items;
};

/// Appends a tree, and returns its root. With `full_height`, every box reaches from the bottom of the level to its top,
/// as in a classic quadtree.
std::uint32_t collapse_to_wide_nodes(const Branch& root, bool full_height, CollapsedTree& into);

}  // namespace leafbin
