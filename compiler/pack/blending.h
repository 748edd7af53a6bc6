// Prepares blended triangles to be drawn far to near from any viewpoint, with no change to any index.
#pragma once

#include "compiler/tree/build_tree.h"

namespace leafbin {

/// Splits a run of one blended material into connected, nearly flat faces, and adds them to `faces`. It reorders the
/// run so that each face is consecutive, and so are the faces of each connected shell.
void split_into_faces(Soup& soup, Slice run, std::vector<Slice>& faces);

struct PackedFace {
    Batch range;
    Slice triangles;
    std::uint32_t leaf = 0;
};

struct BlendTree {
    std::vector<BlendPiece> pieces;
    std::vector<BlendFace> faces;
    std::vector<BlendSplit> splits;
};

/// Groups the faces, which are in leaf order, into pieces, and builds the BSP tree that orders those. Fills in each
/// leaf's pieces.
BlendTree build_blend_tree(const Soup& soup, std::span<const PackedFace> faces, std::span<Leaf> leaves,
                           float tolerance);

struct PieceShape {
    std::vector<Vec3> corners;
    std::uint32_t material = 0;
};

/// The last step of that.
void order_pieces(BlendTree& tree, std::span<const PieceShape> shapes, float tolerance);

}  // namespace leafbin
