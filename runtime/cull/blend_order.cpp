// At each split of a BSP tree, the side that the camera is not on is drawn first. The method is from Fuchs, Kedem and
// Naylor, "On Visible Surface Generation by A Priori Tree Structures".
//
// A recursive walk spends most of its time on branches that cannot be predicted, so this one has almost none. A piece's
// *rank* is its place among the tree's leaves, fronts first, so every subtree is a range of ranks. With a bit set for
// each visible rank, counting bits tells how many visible pieces are on each side of a split, and so where in the
// result each side goes. The splits can then be taken in any order, and those with nothing visible are never visited.
#include "runtime/cull/blend_order.h"

#include <algorithm>

namespace leafbin {
namespace {

bool is_blended(const LevelData& level, const Batch& batch) {
    return level.materials[level.bins[batch.bin].material].alpha == AlphaMode::blend;
}

// Without a flag for newer processors, std::popcount() is a call into the compiler's library.
std::uint32_t bits_set_in(std::uint64_t word) {
    word -= word >> 1U & 0x5555'5555'5555'5555;
    word = (word & 0x3333'3333'3333'3333) + (word >> 2U & 0x3333'3333'3333'3333);
    return static_cast<std::uint32_t>(((word + (word >> 4U)) & 0x0F0F'0F0F'0F0F'0F0F) * 0x0101'0101'0101'0101 >> 56U);
}

}  // namespace

BlendOrder::BlendOrder(const LevelData& level)
    : level_(level),
      rank_of_piece_(level.blend_pieces.size()),
      first_rank_behind_(level.blend_splits.size()),
      visible_((level.blend_pieces.size() + 63) / 64),
      visible_before_word_(visible_.size() + 1) {
    // A child comes after its parent, so sizes add up backward and ranks are handed down forward.
    const std::span<const BlendSplit> splits = level.blend_splits;
    std::vector<Slice> ranks(splits.size());
    const auto size_of = [&](std::uint32_t child) { return is_leaf(child) ? 1 : ranks[child].count; };
    const auto first_of = [&](std::uint32_t child) -> std::uint32_t& {
        return is_leaf(child) ? rank_of_piece_[leaf_index(child)] : ranks[child].first;
    };
    for (std::size_t k = splits.size(); k-- > 0;) ranks[k].count = size_of(splits[k].front) + size_of(splits[k].back);
    for (std::size_t k = 0; k < splits.size(); ++k) {
        first_of(splits[k].front) = ranks[k].first;
        first_rank_behind_[k] = ranks[k].first + size_of(splits[k].front);
        first_of(splits[k].back) = first_rank_behind_[k];
    }
    assert((splits.empty() || ranks[0].count == level.blend_pieces.size()) && "the loader checks that it is one tree");
}

void BlendOrder::mark(const Selection& selection) {
    const Slice pieces = level_.across(selection.leaves, &Leaf::blend_pieces);
    if (pieces.count > 0 && selection.lod_error > 0) {
        const std::span<const Batch> batches = slice_of(level_.batches, selection.batches);
        const auto first = std::ranges::find_if(batches, [&](const Batch& batch) { return is_blended(level_, batch); });
        if (first == batches.end()) return;
        // A bin's simplified indices follow its full-detail ones. A version may also keep its blended triangles whole.
        if (first->first_index >= level_.bins[first->bin].index_count) {
            const std::uint32_t middle_piece = pieces.first + pieces.count / 2;
            assert((simplified_.empty() || simplified_.back().piece < middle_piece) && "add() searches by bisection");
            simplified_.push_back({middle_piece, {first, batches.end()}});
            return mark(middle_piece);
        }
    }
    for (std::uint32_t piece = pieces.first; piece < pieces.end(); ++piece) mark(piece);
}

BlendOrder::Subtree BlendOrder::whole_tree() const {
    return {level_.blend_splits.empty() ? leaf_flag : 0, {0, visible_before_word_.back()}};
}

inline std::array<BlendOrder::Subtree, 2> BlendOrder::sides_of(const Subtree& subtree,
                                                               const Projection& projection) const {
    const BlendSplit& split = level_.blend_splits[subtree.child];
    const std::uint32_t rank = first_rank_behind_[subtree.child];
    const std::uint32_t before_back =
        visible_before_word_[rank / 64] + bits_set_in(visible_[rank / 64] & ((1ULL << (rank % 64)) - 1));
    const std::uint32_t in_front = before_back - subtree.visible_before;
    assert(in_front <= subtree.places.count);
    const std::uint32_t behind = subtree.places.count - in_front;
    // The nearer side comes after the other. Multiplying by 0 or 1 chooses without a branch.
    const auto front_is_near = static_cast<std::uint32_t>(projection.in_front_of(split.plane));
    const Subtree front{.child = split.front,
                        .places = {subtree.places.first + behind * front_is_near, in_front},
                        .visible_before = subtree.visible_before};
    const Subtree back{.child = split.back,
                       .places = {subtree.places.first + in_front * (1 - front_is_near), behind},
                       .visible_before = before_back};
    return {front, back};
}

// To avoid branches, each side of a split is written both to the queue and to the result. If the side is not a split
// with visible pieces, the queue's end stays where it is and the next write replaces it. If the side is not a visible
// piece, the write to the result goes to a spare entry at the end.
void BlendOrder::place_pieces(const Projection& projection) {
    const Subtree root = whole_tree();
    const std::uint32_t spare = root.places.count;
    at_place_.assign(spare + 1, 0);
    if (is_leaf(root.child)) return;
    constexpr std::size_t first_queue_size = 64;
    if (queue_.empty()) queue_.resize(first_queue_size);
    queue_[0] = root;
    for (std::size_t next = 0, end = 1; next < end; ++next) {
        if (end + 2 > queue_.size()) queue_.resize(2 * queue_.size());
        for (const Subtree& side : sides_of(queue_[next], projection)) {
            const auto is_visible = static_cast<std::uint32_t>(side.places.count > 0);
            const auto is_piece = static_cast<std::uint32_t>(is_leaf(side.child));
            queue_[end] = side;
            end += is_visible & ~is_piece;
            const std::uint32_t place = spare - (spare - side.places.first) * (is_visible & is_piece);
            assert(place <= spare && end <= queue_.size());
            at_place_[place] = leaf_index(side.child);
        }
    }
}

inline void BlendOrder::add(std::uint32_t index, const Projection& projection) {
    const auto simplified = std::ranges::lower_bound(simplified_, index, {}, &SimplifiedSubtree::piece);
    if (simplified != simplified_.end() && simplified->piece == index) return add_simplified(*simplified);
    const BlendPiece& piece = level_.blend_pieces[index];
    SortedPiece& sorted = pieces_.emplace_back();
    sorted = {piece.batch.bin, {count_of(ordered_), 1}, projection.span_of({piece.center, piece.radius})};
    if (sorted.span.pixels < min_pixels_to_sort_faces || piece.faces.count == 0) return ordered_.push_back(piece.batch);
    sorted.batches.count = piece.faces.count;
    add_faces(piece.faces, projection);
}

void BlendOrder::run(std::span<const Selection> selections, const Projection& projection) {
    ordered_.clear();
    pieces_.clear();
    simplified_.clear();
    if (level_.blend_pieces.empty()) return;
    std::ranges::fill(visible_, 0);
    for (const Selection& selection : selections) mark(selection);
    for (std::size_t word = 0; word < visible_.size(); ++word)
        visible_before_word_[word + 1] = visible_before_word_[word] + bits_set_in(visible_[word]);
    if (visible_before_word_.back() == 0) return;
    place_pieces(projection);
    for (std::uint32_t& entry : std::span(at_place_).first(at_place_.size() - 1)) {
        const std::uint32_t piece = entry;
        entry = count_of(ordered_);
        add(piece, projection);
    }
    at_place_.back() = count_of(ordered_);
}

void BlendOrder::add_simplified(const SimplifiedSubtree& simplified) {
    for (const Batch& batch : simplified.batches) {
        if (!is_blended(level_, batch)) continue;
        pieces_.push_back({batch.bin, {count_of(ordered_), 1}, {}});
        ordered_.push_back(batch);
    }
}

void BlendOrder::add_faces(Slice faces, const Projection& projection) {
    faces_.clear();
    for (std::uint32_t f = faces.first; f < faces.end(); ++f)
        faces_.push_back(sorted_face(projection, level_.blend_faces[f].center, level_.blend_faces[f].normal, f));
    std::ranges::sort(faces_);
    for (const SortedFace& face : faces_) ordered_.push_back(level_.blend_faces[std::get<2>(face)].batch);
}

std::uint32_t BlendOrder::batches_behind(Vec3 point, const Projection& projection) const {
    if (ordered_.empty()) return 0;
    assert(at_place_.size() == visible_before_word_.back() + 1 && at_place_.back() == ordered_.size());
    Subtree around = whole_tree();
    while (around.places.count > 0 && !is_leaf(around.child)) {
        const bool is_in_front = signed_distance(level_.blend_splits[around.child].plane, point) >= 0;
        around = sides_of(around, projection)[is_in_front ? 0 : 1];
    }
    if (around.places.count == 0) return at_place_[around.places.first];
    // The point shares its cell of the tree with one visible piece. A flat piece is compared by its own plane, and a
    // shell by the plane through its centre that faces the camera.
    const BlendPiece& piece = level_.blend_pieces[leaf_index(around.child)];
    const Vec3 toward_camera = projection.is_perspective() ? projection.eye() - piece.center : projection.eye();
    const Vec3 normal = piece.faces.count == 0 ? piece.normal : toward_camera;
    const Vec4 plane = plane_through(piece.center, normal);
    const bool is_nearer = (signed_distance(plane, point) >= 0) == projection.in_front_of(plane);
    return at_place_[is_nearer ? around.places.end() : around.places.first];
}

}  // namespace leafbin
