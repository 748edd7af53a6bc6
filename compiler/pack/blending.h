// Prepares blended triangles to be drawn far to near from any viewpoint, with no change to any index.
//
// A *face* is a connected, nearly flat set of triangles, which need no sorting among themselves. A *shell* is a small
// connected group of faces of one material, such as a light cone. A *piece* is what gets sorted as one: a face or a
// shell.
#pragma once

#include "compiler/model/soup.h"
#include "compiler/model/tolerance.h"
#include "compiler/model/tree.h"

namespace leafbin {

/// Splits a run of one blended material into connected, nearly flat faces, and adds them to `faces`. It reorders the
/// run so that each face is consecutive, and so are the faces of each connected shell.
void split_into_faces(Soup& soup, Slice run, std::vector<Slice>& faces);

/// A face that has been packed. `batch` and `triangles` are the same triangles, in the bins and in the soup.
struct PackedFace {
    Batch batch;
    Slice triangles;
    std::uint32_t leaf = 0;
};

/// Groups the faces, which are in leaf order, into pieces, and builds the BSP tree that orders those. Fills in each
/// leaf's pieces.
BlendTree build_blend_tree(const Soup& soup, std::span<const PackedFace> faces, std::span<Leaf> leaves,
                           Tolerance tolerance);

BlendFace blend_face_of(const Soup& soup, const PackedFace& face);

/// Flat pieces count as lying in one plane if they are within this many tolerances of it.
inline constexpr float stack_tolerances = 4;

/// What ordering needs to know of a piece, beyond what the level stores.
struct PieceShape {
    Slice triangles;
    std::vector<Vec3> corners;
    Box bounds;
    std::uint32_t material = 0;
    std::uint32_t object = none;
};

/// Groups the flat pieces that overlap in one plane. Every other piece is a group of its own.
std::vector<std::vector<std::uint32_t>> find_stacks(const Soup& soup, std::span<const BlendPiece> pieces,
                                                    std::span<const PieceShape> shapes, Tolerance tolerance);

/// Builds the splits of the tree from its pieces, which have one shape each. build_blend_tree() ends with this.
void order_pieces(const Soup& soup, BlendTree& tree, std::span<const PieceShape> shapes, Tolerance tolerance);

}  // namespace leafbin
