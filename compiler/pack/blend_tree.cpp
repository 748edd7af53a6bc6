// Builds the BSP tree that orders the blended pieces. A classic BSP tree cuts whatever a plane passes through, but that
// would add triangles. Here no piece is ever cut: each split tries the planes of a few pieces and of the three axes,
// and takes the one that passes through the fewest.
#include <numeric>
#include <optional>
#include <tuple>

#include "compiler/pack/blending.h"

namespace leafbin {
namespace {

constexpr std::size_t planes_tried = 8;
constexpr std::size_t pieces_sampled = 64;

class BlendTreeBuilder {
public:
    BlendTreeBuilder(BlendTree& tree, std::span<const PieceShape> shapes, float tolerance)
        : tree_(tree), shapes_(shapes), thickness_(tolerance) {}

    void run() {
        std::vector<std::uint32_t> all(tree_.pieces.size());
        std::iota(all.begin(), all.end(), 0U);
        if (!all.empty()) build(all, none);
    }

private:
    Vec3 center_of(std::uint32_t piece) const { return tree_.pieces[piece].center; }
    Vec4 plane_of(std::uint32_t piece) const { return plane_through(center_of(piece), tree_.pieces[piece].normal); }
    bool is_in_front(Vec4 plane, std::uint32_t piece) const { return signed_distance(plane, center_of(piece)) >= 0; }

    bool straddles(Vec4 plane, std::uint32_t piece) const {
        const float center = signed_distance(plane, center_of(piece));
        const auto is_across = [&](Vec3 corner) {
            return signed_distance(plane, corner) * (center >= 0 ? -1.0F : 1.0F) > 2 * thickness_;
        };
        return std::abs(center) < tree_.pieces[piece].radius && std::ranges::any_of(shapes_[piece].corners, is_across);
    }

    // The cost is the number of pieces that the plane passes through, and balance settles ties. It is infinite if too
    // few pieces are on one side, or if it cannot be less than `best`.
    float cost_of(Vec4 plane, std::span<const std::uint32_t> pieces, float best) const {
        std::size_t in_front = 0;
        float straddling = 0;
        for (const std::uint32_t piece : pieces) {
            in_front += is_in_front(plane, piece) ? 1 : 0;
            if (straddles(plane, piece) && ++straddling > best + 1) return infinity;
        }
        const std::size_t fewer = std::min(in_front, pieces.size() - in_front);
        if (fewer == 0 || (pieces.size() > pieces_sampled && fewer * 8 < pieces.size())) return infinity;
        return straddling - static_cast<float>(fewer) / static_cast<float>(pieces.size());
    }

    std::optional<Vec4> choose_plane(std::span<const std::uint32_t> pieces) const {
        std::vector<std::uint32_t> sample;
        for (std::size_t at = 0; at < pieces.size(); at += pieces.size() / pieces_sampled + 1)
            sample.push_back(pieces[at]);
        std::optional<Vec4> best;
        float best_cost = infinity;
        const auto consider = [&](Vec4 plane) {
            // Pieces that lie in the plane must all go to the same side, so the plane is tried shifted each way.
            for (const float shift : {thickness_, -thickness_}) {
                const Vec4 shifted{plane.x, plane.y, plane.z, plane.w + shift};
                const float cost = cost_of(shifted, pieces, best_cost);
                if (cost < best_cost) std::tie(best_cost, best) = std::pair(cost, shifted);
            }
        };
        for (std::size_t at = 0; at < sample.size(); at += sample.size() / planes_tried + 1)
            consider(plane_of(sample[at]));
        for (std::size_t axis = 0; axis < 3; ++axis) {
            std::ranges::sort(sample, {}, [&](std::uint32_t piece) { return center_of(piece)[axis]; });
            Vec3 normal;
            normal[axis] = 1;
            const std::size_t middle = sample.size() / 2;
            consider(plane_through((center_of(sample[middle - 1]) + center_of(sample[middle])) / 2, normal));
        }
        return best;
    }

    std::uint32_t build(std::span<std::uint32_t> pieces, std::uint32_t parent) {
        if (pieces.size() == 1) {
            tree_.pieces[pieces[0]].parent = parent;
            return pieces[0] | leaf_flag;
        }
        const std::optional<Vec4> plane = choose_plane(pieces);
        // No plane separates pieces that are in one place, so they have no right order. Ordering them by material, the
        // same from every side, lets many such piles share draws.
        if (!plane)
            std::ranges::sort(pieces, std::greater(),
                              [&](std::uint32_t piece) { return std::pair(shapes_[piece].material, piece); });
        const auto goes_first = [&](std::uint32_t piece) { return plane && is_in_front(*plane, piece); };
        const std::size_t behind =
            plane ? pieces.end() - std::partition(pieces.begin(), pieces.end(), goes_first) : pieces.size() / 2;
        const std::uint32_t index = count_of(tree_.splits);
        tree_.splits.emplace_back();
        const std::uint32_t front = build(pieces.first(pieces.size() - behind), index);
        const std::uint32_t back = build(pieces.last(behind), index);
        tree_.splits[index] = {plane.value_or(Vec4{0, 0, 0, 1}), front, back, parent};
        return index;
    }

    BlendTree& tree_;
    std::span<const PieceShape> shapes_;
    float thickness_;
};

}  // namespace

void order_pieces(BlendTree& tree, std::span<const PieceShape> shapes, float tolerance) {
    BlendTreeBuilder(tree, shapes, tolerance).run();
}

}  // namespace leafbin
