#pragma once

#include "compiler/tree/build_tree.h"

namespace leafbin {

/// Splits a run of one blended material into connected, nearly flat pieces, and reorders it so that each piece is
/// consecutive. Adds the pieces to `pieces`.
void split_into_pieces(Soup& soup, Slice run, std::vector<Slice>& pieces);

/// A blend piece as it is packed, before it has a place in the order.
struct LoosePiece {
    Batch range;
    Slice triangles;
};

struct BlendTree {
    std::vector<BlendPiece> pieces;
    std::vector<BlendSplit> splits;
};

/// Builds the BSP tree that orders the pieces from any viewpoint. The pieces keep their order.
BlendTree build_blend_tree(const Soup& soup, std::span<const LoosePiece> pieces, float tolerance);

}  // namespace leafbin
