// Collapses a binary tree into one whose tree nodes have up to eight children, which the runtime tests at once with
// SIMD.
#pragma once

#include <memory>

#include "compiler/tree/splits.h"

namespace leafbin {

/// A tree node of the binary tree. It is a leaf if it has no sides.
struct Branch {
    std::span<TreeItem> items;
    Box bounds;
    /// How many leaves the branch has below it, or 1 if it is a leaf itself.
    std::uint32_t leaves = 1;
    /// In an octree or quadtree, the depth of the cell that the branch's plane helps to subdivide. Otherwise `none`.
    std::uint32_t subdivision = none;
    std::array<std::unique_ptr<Branch>, 2> sides;
    /// True if the branch must become a tree node of its own, and not be spread over its parent's children.
    bool stays_whole = false;
};

struct CollapsedTree {
    /// The leaves of this tree have only their boxes and their slices of triangles and areas.
    Tree tree;
    /// The items of each leaf.
    std::vector<std::span<TreeItem>> leaf_items;
};

/// Appends a tree, and returns its root. With `full_height`, every box reaches from the bottom of the level to its top,
/// as in a classic quadtree.
std::uint32_t collapse_to_wide_nodes(const Branch& root, bool full_height, CollapsedTree& into);

}  // namespace leafbin
