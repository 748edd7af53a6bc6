// The spatial tree over the static triangles, and what hangs on its leaves.
#pragma once

#include <vector>

#include "schemas/records.h"

namespace leafbin {

/// The plane on which coordinate `axis` equals `at`.
struct AxisPlane {
    std::uint32_t axis = 0;
    float at = 0;
};

/// One of the planes that clipping cut triangles along. Together they form a binary tree whose root is entry 0.
struct CutPlane {
    AxisPlane plane;
    /// The next plane below this one and above it, or `none`.
    std::array<std::uint32_t, 2> sides{none, none};
};

/// Tree nodes and leaves are numbered depth first. The level's own tree comes first, and its last leaves hold one
/// instance each. The trees of the instanced meshes follow it in the same arrays. All is empty if the level has nothing
/// static.
struct Tree {
    Box bounds;
    std::vector<Node> nodes;
    std::vector<Leaf> leaves;

    /// How many leaves the level's own tree has, without those of the meshes' trees.
    std::uint32_t own_leaf_count() const { return nodes.empty() ? 0 : nodes[0].leaves.count; }
};

/// The blended triangles in pieces, with the BSP tree that puts the pieces in order from any viewpoint.
struct BlendTree {
    std::vector<BlendPiece> pieces;
    std::vector<BlendFace> faces;
    std::vector<BlendSplit> splits;
};

}  // namespace leafbin
