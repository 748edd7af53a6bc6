// Puts the visible blended pieces in order, far to near, by walking the level's BSP tree of them.
#pragma once

#include <tuple>
#include <vector>

#include "runtime/cull/tree_walk.h"

namespace leafbin {

/// The faces of a shell or an instance are sorted only when it is at least this many pixels across. In a smaller one,
/// their order cannot be seen.
inline constexpr float min_pixels_to_sort_faces = 24;

/// Whether a face is toward the camera, its negated distance, and its index.
using SortedFace = std::tuple<bool, float, std::uint32_t>;

/// Faces that look away sort first, which is exact for a convex shape seen from outside.
inline SortedFace sorted_face(const Projection& projection, Vec3 center, Vec3 normal, std::uint32_t index) {
    return {projection.facing(normal, center) > 0, -projection.sort_distance({center, center}), index};
}

/// Calls `visit` with a Draw for each run of these batches that has one material.
template <class Visit>
void for_each_material_run(std::span<const Bin> bins, std::span<const Batch> batches, Visit visit) {
    while (!batches.empty()) {
        const std::uint32_t material = bins[batches[0].bin].material;
        std::size_t count = 1;
        while (count < batches.size() && bins[batches[count].bin].material == material) ++count;
        visit(Draw{material, batches.first(count)});
        batches = batches.subspan(count);
    }
}

/// Hands out blended batches that are sorted from far to near, a stretch at a time, so that a caller can draw blended
/// instances or nodes between them. BlendOrder::batches_behind() says where each of those belongs.
class BlendCursor {
public:
    BlendCursor() = default;
    BlendCursor(std::span<const Bin> bins, std::span<const Batch> sorted) : bins_(bins), sorted_(sorted) {}

    /// Calls `visit` with Draws for those of the first `end` batches that have not been handed out yet.
    template <class Visit>
    void advance_to(std::size_t end, Visit visit) {
        assert(next_ <= end && end <= sorted_.size() && "the caller's own draws are sorted from far to near");
        for_each_material_run(bins_, sorted_.subspan(next_, end - next_), visit);
        next_ = end;
    }

    template <class Visit>
    void finish(Visit visit) {
        advance_to(sorted_.size(), visit);
    }

private:
    std::span<const Bin> bins_;
    std::span<const Batch> sorted_;
    std::size_t next_ = 0;
};

/// A visible piece. `batches` is a slice of BlendOrder::batches().
struct SortedPiece {
    std::uint32_t bin = 0;
    Slice batches;
    ScreenSpan span;
};

class BlendOrder {
public:
    explicit BlendOrder(const LevelData& level);

    void run(std::span<const Selection> selections, const Projection& projection);

    /// The batches of all visible pieces, strictly from far to near.
    std::span<const Batch> batches() const { return ordered_; }
    std::span<const SortedPiece> pieces() const { return pieces_; }
    /// How many of batches() to draw before something at this point.
    std::uint32_t batches_behind(Vec3 point, const Projection& projection) const;

private:
    /// The blended batches of a simplified subtree are drawn in the place of one of its pieces. The compiler simplifies
    /// them only where their own order cannot be seen.
    struct SimplifiedSubtree {
        std::uint32_t piece = 0;
        std::span<const Batch> batches;
    };

    /// A split or a piece, and the visible pieces below it.
    struct Subtree {
        /// The link to the split or the piece, as in BlendSplit::front.
        std::uint32_t child = 0;
        /// The positions that its visible pieces take in the order from far to near.
        Slice places;
        /// How many visible pieces have a lower rank than any of its own.
        std::uint32_t visible_before = 0;
    };

    void mark(const Selection& selection);
    void mark(std::uint32_t piece) { visible_[rank_of_piece_[piece] / 64] |= 1ULL << (rank_of_piece_[piece] % 64); }
    Subtree whole_tree() const;
    /// Returns the front side of a split and then its back side.
    std::array<Subtree, 2> sides_of(const Subtree& subtree, const Projection& projection) const;
    void place_pieces(const Projection& projection);
    void add(std::uint32_t index, const Projection& projection);
    void add_simplified(const SimplifiedSubtree& simplified);
    void add_faces(Slice faces, const Projection& projection);

    const LevelData& level_;
    /// A piece's rank is its position among the leaves of the BSP tree, with the front of each split first.
    std::vector<std::uint32_t> rank_of_piece_;
    /// For each split, the rank of the first piece behind it.
    std::vector<std::uint32_t> first_rank_behind_;
    /// A bit for each rank, which is set if that piece is visible.
    std::vector<std::uint64_t> visible_;
    /// The prefix sums of the bits in the words of `visible_`. The last entry is the number of visible pieces.
    std::vector<std::uint32_t> visible_before_word_;
    /// The selected subtrees that have simplified blended batches, in the order of their pieces.
    std::vector<SimplifiedSubtree> simplified_;
    /// The splits that the breadth-first walk of place_pieces() has reached.
    std::vector<Subtree> queue_;
    /// place_pieces() stores here the piece at each position of the order. run() then replaces each piece by the index
    /// of its first batch in `ordered_`, and sets one more entry at the end to the number of batches.
    std::vector<std::uint32_t> at_place_;
    std::vector<Batch> ordered_;
    std::vector<SortedPiece> pieces_;
    /// Scratch space for sorting one piece's faces.
    std::vector<SortedFace> faces_;
};

}  // namespace leafbin
