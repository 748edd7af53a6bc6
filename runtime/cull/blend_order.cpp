// At each split of a BSP tree, the side that the camera is not on is drawn first. The method is from Fuchs, Kedem and
// Naylor, "On Visible Surface Generation by A Priori Tree Structures". To skip what is not in view, each visible piece
// first marks the path up from itself to the root, and the walk then follows only marked links.
#include "runtime/cull/blend_order.h"

namespace leafbin {
namespace {

bool is_blended(const LevelData& level, const Batch& batch) {
    return level.materials[level.bins[batch.bin].material].alpha == AlphaMode::blend;
}

}  // namespace

BlendOrder::BlendOrder(const LevelData& level) : level_(level), sides_(level.blend_splits.size()) {}

void BlendOrder::run(std::span<const Selection> selections, const Projection& projection) {
    for (const std::uint32_t split : marked_) sides_[split] = 0;
    marked_.clear();
    ordered_.clear();
    pieces_.clear();
    stand_ins_.clear();
    if (level_.blend_pieces.empty()) return;
    before_near_.resize(sides_.size());
    bool any = false;
    for (const Selection& selection : selections) any |= mark(selection);
    if (any) walk(projection);
}

bool BlendOrder::mark(const Selection& selection) {
    const Slice pieces = level_.across(selection.leaves, &Leaf::blend_pieces);
    if (pieces.count > 0 && selection.lod_error > 0) {
        const std::span<const Batch> batches = slice_of(level_.batches, selection.batches);
        const auto first = std::ranges::find_if(batches, [&](const Batch& batch) { return is_blended(level_, batch); });
        if (first == batches.end()) return false;
        if (first->first_index >= level_.bins[first->bin].index_count) {
            stand_ins_.push_back({pieces.first + pieces.count / 2, {first, batches.end()}});
            mark(stand_ins_.back().piece);
            return true;
        }
    }
    for (std::uint32_t piece = pieces.first; piece < pieces.end(); ++piece) mark(piece);
    return pieces.count > 0;
}

void BlendOrder::mark(std::uint32_t piece) {
    std::uint32_t child = piece | leaf_flag;
    for (std::uint32_t at = level_.blend_pieces[piece].parent; at != none;) {
        const BlendSplit& split = level_.blend_splits[at];
        const bool reached_before = sides_[at] != 0;
        sides_[at] |= split.front == child ? front_visible : back_visible;
        if (reached_before) return;
        marked_.push_back(at);
        child = at;
        at = split.parent;
    }
}

inline void BlendOrder::add(std::uint32_t index, const Projection& projection) {
    if (const auto stand_in = std::ranges::lower_bound(stand_ins_, index, {}, &StandIn::piece);
        stand_in != stand_ins_.end() && stand_in->piece == index)
        return add_stand_in(*stand_in);
    const BlendPiece& piece = level_.blend_pieces[index];
    SortedPiece& sorted = pieces_.emplace_back();
    sorted = {piece.batch.bin, {count_of(ordered_), 1}, projection.span_of({piece.center, piece.radius})};
    if (sorted.span.pixels < min_pixels_to_sort_faces || piece.faces.count == 0) return ordered_.push_back(piece.batch);
    sorted.batches.count = piece.faces.count;
    add_faces(piece.faces, projection);
}

void BlendOrder::add_stand_in(const StandIn& stand_in) {
    for (const Batch& batch : stand_in.batches) {
        if (!is_blended(level_, batch)) continue;
        pieces_.push_back({batch.bin, {count_of(ordered_), 1}, {}});
        ordered_.push_back(batch);
    }
}

void BlendOrder::walk(const Projection& projection) {
    stack_.assign(1, {root(), none});
    while (!stack_.empty()) {
        auto [child, near_side_of] = stack_.back();
        stack_.pop_back();
        if (near_side_of != none) before_near_[near_side_of] = count_of(ordered_);
        while (child != none && !is_leaf(child)) {
            const BlendSplit& split = level_.blend_splits[child];
            const std::uint32_t front = (sides_[child] & front_visible) != 0 ? split.front : none;
            const std::uint32_t back = (sides_[child] & back_visible) != 0 ? split.back : none;
            const bool in_front = projection.in_front_of(split.plane);
            const std::uint32_t near = in_front ? front : back;
            const std::uint32_t far = in_front ? back : front;
            if (far == none) {
                before_near_[child] = count_of(ordered_);
            } else {
                stack_.emplace_back(near, child);
            }
            child = far == none ? near : far;
        }
        if (child != none) add(leaf_index(child), projection);
    }
}

// Faces that look away come first, which is exact for a convex shell seen from outside.
void BlendOrder::add_faces(Slice faces, const Projection& projection) {
    faces_.clear();
    for (std::uint32_t f = faces.first; f < faces.end(); ++f) {
        const BlendFace& face = level_.blend_faces[f];
        faces_.emplace_back(projection.facing(face.normal, face.center) > 0,
                            std::max(-infinity, -projection.sort_distance({face.center, face.center})), f);
    }
    std::ranges::sort(faces_);
    for (const auto& face : faces_) ordered_.push_back(level_.blend_faces[std::get<2>(face)].batch);
}

std::uint32_t BlendOrder::batches_behind(Vec3 point, const Projection& projection) const {
    if (ordered_.empty()) return 0;
    const auto on_near_side = [&](Vec4 plane) {
        return (signed_distance(plane, point) >= 0) == projection.in_front_of(plane);
    };
    std::uint32_t first = 0;
    std::uint32_t end = count_of(ordered_);
    std::uint32_t child = root();
    while (!is_leaf(child)) {
        const BlendSplit& split = level_.blend_splits[child];
        (on_near_side(split.plane) ? first : end) = before_near_[child];
        const bool front = signed_distance(split.plane, point) >= 0;
        if ((sides_[child] & (front ? front_visible : back_visible)) == 0) return first;
        child = front ? split.front : split.back;
    }
    const BlendPiece& piece = level_.blend_pieces[leaf_index(child)];
    const Vec3 normal = piece.faces.count == 0        ? piece.normal
                        : projection.is_perspective() ? projection.eye() - piece.center
                                                      : projection.eye();
    return on_near_side(plane_through(piece.center, normal)) ? end : first;
}

}  // namespace leafbin
