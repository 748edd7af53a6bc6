// Builds the BSP tree that orders the blended pieces. A classic BSP tree cuts whatever a plane passes through, but that
// would add triangles. Here no piece is ever cut: each split tries the planes of a few pieces and of the three axes,
// and takes the one that passes through the fewest. The pieces of a stack are separated last, by their heights.
#include <numeric>
#include <optional>
#include <tuple>

#include "compiler/pack/blending.h"

namespace leafbin {
namespace {

// Each split tries the planes of about this many of its items.
constexpr std::size_t planes_tried = 8;
// Those planes, and the medians along the axes, come from a sample of about this many items.
constexpr std::size_t items_sampled = 64;
// Where there are more items than that, each side must get at least one in this many, which keeps the tree shallow.
constexpr std::size_t worst_imbalance = 8;
// Every viewpoint is in front of this plane, so a split by it gives the same order from all sides.
constexpr Vec4 fixed_order{0, 0, 0, 1};

// What the planes sort: one piece, or a stack of them.
struct Item {
    std::vector<std::uint32_t> pieces;
    Vec3 center;
    Vec3 normal;
    float radius = 0;
    /// A corner that is less than this far across a plane does not count as across it.
    float thickness = 0;
};

class BlendTreeBuilder {
public:
    BlendTreeBuilder(BlendTree& tree, std::span<const PieceShape> shapes, Tolerance tolerance)
        : tree_(tree), shapes_(shapes), tolerance_(tolerance) {}

    void run(std::vector<std::vector<std::uint32_t>> stacks) {
        for (std::vector<std::uint32_t>& stack : stacks) items_.push_back(item_of(std::move(stack)));
        std::vector<std::uint32_t> all(items_.size());
        std::iota(all.begin(), all.end(), 0U);
        if (!all.empty()) build(all, none);
    }

private:
    Item item_of(std::vector<std::uint32_t> stack) const {
        const BlendPiece& largest_piece =
            tree_.pieces[std::ranges::max(stack, {}, [&](std::uint32_t p) { return tree_.pieces[p].radius; })];
        Item item{std::move(stack), largest_piece.center, largest_piece.normal};
        for (const std::uint32_t p : item.pieces) {
            item.radius = std::max(item.radius, length(tree_.pieces[p].center - item.center) + tree_.pieces[p].radius);
            item.thickness = std::max(item.thickness, tolerance_.within(shapes_[p].bounds));
        }
        if (item.pieces.size() > 1) item.thickness *= stack_tolerances;
        return item;
    }

    bool is_in_front(Vec4 plane, std::uint32_t item) const { return signed_distance(plane, items_[item].center) >= 0; }

    bool straddles(Vec4 plane, const Item& item) const {
        const float center = signed_distance(plane, item.center);
        const auto is_across = [&](Vec3 corner) {
            return signed_distance(plane, corner) * (center >= 0 ? -1.0F : 1.0F) > 2 * item.thickness;
        };
        return std::abs(center) < item.radius && std::ranges::any_of(item.pieces, [&](std::uint32_t piece) {
                   return std::ranges::any_of(shapes_[piece].corners, is_across);
               });
    }

    // The cost is the number of items that the plane passes through, and balance settles ties. It is infinite if too
    // few items are on one side, or if it cannot be less than `best`.
    float cost_of(Vec4 plane, std::span<const std::uint32_t> items, float best) const {
        std::size_t in_front = 0;
        float straddling = 0;
        for (const std::uint32_t item : items) {
            in_front += is_in_front(plane, item) ? 1 : 0;
            if (!straddles(plane, items_[item])) continue;
            ++straddling;
            if (straddling > best + 1) return infinity;
        }
        const std::size_t fewer = std::min(in_front, items.size() - in_front);
        if (fewer == 0 || (items.size() > items_sampled && fewer * worst_imbalance < items.size())) return infinity;
        return straddling - static_cast<float>(fewer) / static_cast<float>(items.size());
    }

    std::optional<Vec4> choose_plane(std::span<const std::uint32_t> items) const {
        assert(items.size() >= 2 && "a median needs an item on each side");
        std::vector<const Item*> sample;
        for (std::size_t at = 0; at < items.size(); at += items.size() / items_sampled + 1)
            sample.push_back(&items_[items[at]]);
        std::optional<Vec4> best;
        float best_cost = infinity;
        const auto consider = [&](Vec4 plane, float thickness) {
            // Items that lie in the plane must all go to the same side, so the plane is tried shifted each way.
            for (const float shift : {thickness, -thickness}) {
                const Vec4 shifted = with_w(plane.xyz(), plane.w + shift);
                const float cost = cost_of(shifted, items, best_cost);
                if (cost < best_cost) {
                    best_cost = cost;
                    best = shifted;
                }
            }
        };
        for (std::size_t at = 0; at < sample.size(); at += sample.size() / planes_tried + 1)
            consider(plane_through(sample[at]->center, sample[at]->normal), sample[at]->thickness);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            std::ranges::sort(sample, {}, [&](const Item* item) { return std::pair(item->center[axis], item); });
            Vec3 normal;
            normal[axis] = 1;
            const std::size_t middle = sample.size() / 2;
            consider(plane_through((sample[middle - 1]->center + sample[middle]->center) / 2, normal),
                     sample[middle]->thickness);
        }
        return best;
    }

    // Adds a split whose front holds the first `in_front` entries. build_side(entries, parent) builds each side.
    template <class BuildSide>
    std::uint32_t add_split(Vec4 plane, std::span<std::uint32_t> entries, std::size_t in_front, std::uint32_t parent,
                            BuildSide build_side) {
        assert(in_front > 0 && in_front < entries.size());
        const std::uint32_t index = count_of(tree_.splits);
        tree_.splits.emplace_back();
        const std::uint32_t front = build_side(entries.first(in_front), index);
        const std::uint32_t back = build_side(entries.subspan(in_front), index);
        tree_.splits[index] = {.plane = plane, .front = front, .back = back, .parent = parent};
        return index;
    }

    std::uint32_t build(std::span<std::uint32_t> items, std::uint32_t parent) {
        if (items.size() == 1) return build_stack(items_[items[0]].pieces, items_[items[0]].normal, parent);
        const auto build_side = [&](std::span<std::uint32_t> side, std::uint32_t split) { return build(side, split); };
        if (const std::optional<Vec4> plane = choose_plane(items)) {
            const auto behind = std::partition(items.begin(), items.end(),
                                               [&](std::uint32_t item) { return is_in_front(*plane, item); });
            return add_split(*plane, items, behind - items.begin(), parent, build_side);
        }
        // No plane separates items that are in one place, so they have no right order. Ordering them by material, the
        // same from every side, lets many such piles share draws.
        std::ranges::sort(items, std::greater(), [&](std::uint32_t item) {
            return std::pair(shapes_[items_[item].pieces[0]].material, item);
        });
        return add_split(fixed_order, items, items.size() - items.size() / 2, parent, build_side);
    }

    // Pieces at different heights along `up` are split by a plane between them. Among those at one height, the object
    // that comes later in the scene is on top.
    std::uint32_t build_stack(std::span<std::uint32_t> pieces, Vec3 up, std::uint32_t parent) {
        if (pieces.size() == 1) {
            tree_.pieces[pieces[0]].parent = parent;
            return pieces[0] | leaf_flag;
        }
        const auto build_side = [&](std::span<std::uint32_t> side, std::uint32_t split) {
            return build_stack(side, up, split);
        };
        const auto height = [&](std::uint32_t piece) { return dot(DVec3(tree_.pieces[piece].center), DVec3(up)); };
        std::ranges::sort(pieces, std::greater(), [&](std::uint32_t piece) { return std::pair(height(piece), piece); });
        const auto from_middle = [&](std::size_t at) {
            return std::abs(2 * static_cast<int>(at) - std::ssize(pieces));
        };
        std::size_t gap_at = 0;
        for (std::size_t at = 1; at < pieces.size(); ++at) {
            const float least_gap = tolerance_.least_layer_gap(tree_.pieces[pieces[at]].center);
            if (height(pieces[at - 1]) - height(pieces[at]) > least_gap && from_middle(at) < from_middle(gap_at))
                gap_at = at;
        }
        if (gap_at > 0) {
            const auto between = static_cast<float>((height(pieces[gap_at - 1]) + height(pieces[gap_at])) / 2);
            return add_split(with_w(up, -between), pieces, gap_at, parent, build_side);
        }
        std::ranges::sort(pieces, std::greater(), [&](std::uint32_t piece) {
            return std::tuple(shapes_[piece].object, shapes_[piece].material, piece);
        });
        return add_split(fixed_order, pieces, pieces.size() / 2, parent, build_side);
    }

    BlendTree& tree_;
    std::span<const PieceShape> shapes_;
    Tolerance tolerance_;
    std::vector<Item> items_;
};

}  // namespace

void order_pieces(const Soup& soup, BlendTree& tree, std::span<const PieceShape> shapes, Tolerance tolerance) {
    assert(shapes.size() == tree.pieces.size() && tree.splits.empty());
    BlendTreeBuilder(tree, shapes, tolerance).run(find_stacks(soup, tree.pieces, shapes, tolerance));
}

}  // namespace leafbin
