// Fuchs, Kedem and Naylor, "On Visible Surface Generation by A Priori Tree Structures".
#include "runtime/cull/blend_order.h"

namespace leafbin {

BlendOrder::BlendOrder(const LevelData& level) : level_(level), sides_(level.blend_splits.size()) {}

void BlendOrder::run(std::span<const Selection> selections, const Projection& projection) {
    for (const std::uint32_t split : marked_) sides_[split] = 0;
    marked_.clear();
    ordered_.clear();
    if (level_.blend_pieces.empty()) return;
    before_near_.resize(sides_.size());
    bool any = false;
    for (const Selection& selection : selections) {
        const Slice pieces = level_.across(selection.leaves, &Leaf::blend_pieces);
        for (std::uint32_t piece = pieces.first; piece < pieces.end(); ++piece) mark(piece);
        any |= pieces.count > 0;
    }
    if (any) walk(projection);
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
            stack_.emplace_back(in_front ? front : back, child);
            child = in_front ? back : front;
        }
        if (child != none) ordered_.push_back(level_.blend_pieces[leaf_index(child)].range);
    }
}

std::uint32_t BlendOrder::pieces_behind(Vec3 point, const Projection& projection) const {
    if (ordered_.empty()) return 0;
    const auto on_near_side = [&](Vec4 plane) {
        return (signed_distance(plane, point) >= 0) == projection.in_front_of(plane);
    };
    std::uint32_t behind = 0;
    std::uint32_t child = root();
    while (!is_leaf(child)) {
        const BlendSplit& split = level_.blend_splits[child];
        if (on_near_side(split.plane)) behind = before_near_[child];
        const bool front = signed_distance(split.plane, point) >= 0;
        if ((sides_[child] & (front ? front_visible : back_visible)) == 0) return behind;
        child = front ? split.front : split.back;
    }
    return behind + (on_near_side(level_.blend_pieces[leaf_index(child)].plane) ? 1 : 0);
}

}  // namespace leafbin
