// Puts the visible blended pieces in order, far to near, by walking the level's BSP tree of them.
#pragma once

#include <tuple>
#include <vector>

#include "runtime/cull/tree_walk.h"

namespace leafbin {

/// The faces of a shell or an instance are sorted only when it is at least this many pixels across. In a smaller one,
/// their order cannot be seen.
inline constexpr float min_pixels_to_sort_faces = 24;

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
    static constexpr std::uint8_t front_visible = 1;
    static constexpr std::uint8_t back_visible = 2;

    /// The blended batches of a simplified subtree are drawn in the place of one of its pieces. The compiler simplifies
    /// them only where their own order cannot be seen.
    struct StandIn {
        std::uint32_t piece = 0;
        std::span<const Batch> batches;
    };

    /// Returns false if the selection has nothing blended.
    bool mark(const Selection& selection);
    void mark(std::uint32_t piece);
    void add(std::uint32_t index, const Projection& projection);
    void add_stand_in(const StandIn& stand_in);
    void add_faces(Slice faces, const Projection& projection);
    void walk(const Projection& projection);
    std::uint32_t root() const { return level_.blend_splits.empty() ? leaf_flag : 0; }

    const LevelData& level_;
    /// For each split, which of its sides hold a visible piece.
    std::vector<std::uint8_t> sides_;
    std::vector<std::uint32_t> marked_;
    /// In the order of their pieces.
    std::vector<StandIn> stand_ins_;
    /// For each marked split, how many batches come before its near side.
    std::vector<std::uint32_t> before_near_;
    /// Children still to visit, each with the split whose near side it is.
    std::vector<std::pair<std::uint32_t, std::uint32_t>> stack_;
    std::vector<Batch> ordered_;
    std::vector<SortedPiece> pieces_;
    /// Scratch space for sorting one piece's faces. An entry has whether it faces the camera, its negated distance and
    /// its index.
    std::vector<std::tuple<bool, float, std::uint32_t>> faces_;
};

}  // namespace leafbin
