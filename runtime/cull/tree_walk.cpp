#include "runtime/cull/tree_walk.h"

namespace leafbin {
namespace {

// Once the budget of triangles is spent, boxes are still tested, until there has been one for this many of them.
constexpr std::uint32_t triangles_per_box = 4;

std::uint64_t order_of(const Selection& selection) {
    // Adding 1 wraps `none` around to 0.
    return std::uint64_t{selection.instance + 1} << 32U | selection.leaves.first;
}

}  // namespace

TreeWalk::TreeWalk(const LevelData& level) : level_(level) {}

void TreeWalk::start(const Camera& camera, const CullOptions& options, const CullShortcuts& shortcuts,
                     OcclusionBuffer& occlusion, const HiddenInstances& hidden) {
    hidden_ = &hidden;
    occlusion_ = &occlusion;
    options_ = options;
    shortcuts_ = shortcuts;
    projection_ = Projection(camera, reach_of(level_.bounds));
    options_.lod = options.lod && options.cull && projection_.invertible();
    occludes_ = occlusion.is_on() && projection_.invertible() && level_.can_occlude();
    queued_.clear();
    queue_.clear();
    drawn_.clear();
    trimmed_.clear();
    if (level_.tree_nodes.empty() || (options.cull && !projection_.touches_frustum(level_.bounds))) return;
    push({.bounds = level_.bounds, .child = 0, .is_inside = !options.cull},
         occludes_ ? rect_around(projection_.screen(), level_.bounds) : ScreenRect{});
    queued_[0].tested_at = ~0ULL;
}

void TreeWalk::advance_to(float nearness) {
    const std::uint64_t last = std::uint64_t{std::bit_cast<std::uint32_t>(std::max(0.0F, nearness))} << 32U;
    while (occludes_ && !queue_.empty() && queue_[0] >= last &&
           (occlusion_->may_draw() || queued_.size() < options_.occlusion_budget / triangles_per_box)) {
        std::ranges::pop_heap(queue_);
        const auto index = static_cast<std::uint32_t>(queue_.back());
        queue_.pop_back();
        if (has_become_hidden(queued_[index])) continue;
        Pending subtree = queued_[index].subtree;
        std::optional<Selection> selection = select_whole(subtree, true);
        if (!selection) {
            push_children(subtree);
            continue;
        }
        if (occlusion_->may_draw()) {
            const std::uint32_t first = count_of(trimmed_);
            occlusion_->draw(projection_, level_, slice_of(level_.batches, selection->batches), instance_of(subtree),
                             options_.join_gap, trimmed_);
            selection->trimmed = {first, count_of(trimmed_) - first};
        }
        queued_[index].tested_at = occlusion_->triangles_drawn();
        drawn_.emplace_back(*selection, index);
    }
}

void TreeWalk::finish() {
    advance_to(0);
    selections_.clear();
    for (const std::uint64_t entry : queue_) {
        const Queued& left = queued_[static_cast<std::uint32_t>(entry)];
        if (!has_become_hidden(left)) walk_in_order(left.subtree);
    }
    const auto is_baked = [](const Selection& selection) { return selection.instance == none; };
    if (queued_.size() > 1 || !drawn_.empty() || !std::ranges::is_partitioned(selections_, is_baked)) {
        for (const Selection& selection : selections_) drawn_.emplace_back(selection, none);
        order_.clear();
        for (std::uint32_t k = 0; k < drawn_.size(); ++k) {
            // Boxes overlap in depth, so a later occluder can hide an earlier selection.
            if (drawn_[k].second == none || !has_become_hidden(queued_[drawn_[k].second]))
                order_.emplace_back(order_of(drawn_[k].first), k);
        }
        std::ranges::sort(order_, {}, [](const auto& entry) { return entry.first; });
        selections_.clear();
        for (const auto& entry : order_) selections_.push_back(drawn_[entry.second].first);
    }
    baked_count_ = std::ranges::partition_point(selections_, is_baked) - selections_.begin();
}

bool TreeWalk::is_visible(const Box& box) const {
    return !options_.cull ||
           (projection_.touches_frustum(box) && !(occlusion_ != nullptr && occlusion_->hides(projection_, box)));
}

bool TreeWalk::is_too_small(const Box& box) const {
    return options_.lod && projection_.pixels_across(box) < options_.small_feature;
}

bool TreeWalk::has_become_hidden(const Queued& queued) const {
    return occludes_ && queued.tested_at != occlusion_->triangles_drawn() &&
           is_hidden(occlusion_->coverage(), queued.rect);
}

// It steps `subtree` down through any nodes with one child, which hold the coarser versions of a mesh.
std::optional<Selection> TreeWalk::select_whole(Pending& subtree, bool may_hide_parts) const {
    const auto placed = [&] {
        return subtree.instance != none ? placed_box(*instance_of(subtree), subtree.bounds) : subtree.bounds;
    };
    const auto selection = [&](Slice leaves, Slice batches, float error) {
        return Selection{leaves, batches, projection_.sort_distance(placed()), error, subtree.instance};
    };
    if (is_leaf(subtree.child))
        return selection({leaf_index(subtree.child), 1}, level_.leaves[leaf_index(subtree.child)].batches, 0);
    const Node* node = &level_.tree_nodes[subtree.child];
    // A node of instances is drawn whole only as a stand-in, which would show the hidden ones too.
    const bool has_instances = subtree.instance == none && node->leaves.end() > level_.first_instance_leaf;
    if (has_instances && (node->leaves.first < level_.first_instance_leaf ||
                          hidden_->has_any({node->leaves.first - level_.first_instance_leaf, node->leaves.count})))
        return std::nullopt;
    const float pixels_per_unit = options_.lod ? subtree.scale * projection_.pixels_per_metre(placed()) : 0;
    for (;; node = &level_.tree_nodes[subtree.child = node->children[0]]) {
        if (options_.lod && node->lod_batches.count > 0 && node->lod_error * pixels_per_unit <= options_.lod_error)
            return selection(node->leaves, node->lod_batches, node->lod_error * subtree.scale);
        if (node->child_count > 1 || is_leaf(node->children[0])) break;
    }
    const bool may_coarsen_parts = options_.lod && node->is_plain == 0;
    if (has_instances || may_hide_parts || may_coarsen_parts || !subtree.is_inside || !shortcuts_.whole_subtrees)
        return std::nullopt;
    return selection(node->leaves, node->batches, 0);
}

ChildrenInFrustum TreeWalk::children_in_frustum(const Pending& subtree) const {
    const Node& node = level_.tree_nodes[subtree.child];
    if (subtree.is_inside) return {all_children_of(node), all_children_of(node)};
    if (subtree.instance == none) return cull_children(node, projection_.frustum());
    Frustum in_mesh = projection_.frustum();
    for (Vec4& plane : in_mesh) plane = plane_in_mesh(*instance_of(subtree), plane);
    return cull_children(node, in_mesh);
}

// Returns nothing for a child that is too small to see, or that the game has hidden.
std::optional<TreeWalk::Pending> TreeWalk::child_of(const Pending& subtree, std::uint32_t slot,
                                                    ChildrenInFrustum children) const {
    const Node& node = level_.tree_nodes[subtree.child];
    const Pending child{.bounds = node.child_bounds(slot),
                        .child = node.children[slot],
                        .is_inside = ((children.inside >> slot) & 1U) != 0,
                        .instance = subtree.instance,
                        .scale = subtree.scale};
    if (((node.isolated_children >> slot) & 1) != 0 && is_too_small(child.bounds)) return std::nullopt;
    const std::uint32_t index = is_leaf(child.child) ? level_.instance_at(leaf_index(child.child)) : none;
    if (index == none) return child;
    if (hidden_->has_any({index, 1})) return std::nullopt;
    const MeshInstance& instance = level_.instances[index];
    return Pending{.bounds = level_.meshes[instance.mesh].bounds,
                   .child = level_.root_of(instance),
                   .is_inside = child.is_inside,
                   .instance = index,
                   .scale = largest_scale(matrix_of(instance))};
}

void TreeWalk::walk_in_order(Pending subtree) {
    if (const std::optional<Selection> selection = select_whole(subtree, false))
        return selections_.push_back(*selection);
    const ChildrenInFrustum children = children_in_frustum(subtree);
    for (std::uint32_t left = children.touching; left != 0; left &= left - 1) {
        if (const std::optional<Pending> child = child_of(subtree, std::countr_zero(left), children))
            walk_in_order(*child);
    }
}

void TreeWalk::push(const Pending& subtree, const ScreenRect& rect) {
    // Floats that are not negative sort as their bits do.
    queue_.push_back(std::uint64_t{std::bit_cast<std::uint32_t>(std::max(0.0F, rect.nearness))} << 32U |
                     queued_.size());
    std::ranges::push_heap(queue_);
    queued_.push_back({subtree, rect, occlusion_->triangles_drawn()});
}

void TreeWalk::push_children(const Pending& subtree) {
    const ChildrenInFrustum children = children_in_frustum(subtree);
    if (children.touching == 0) return;
    std::array<ScreenRect, node_width> rects;
    const std::uint32_t showing =
        test_children(occlusion_->coverage(), projection_.screen(), level_.tree_nodes[subtree.child],
                      instance_of(subtree), children.touching, rects);
    for (std::uint32_t left = showing; left != 0; left &= left - 1) {
        const auto slot = static_cast<std::uint32_t>(std::countr_zero(left));
        if (const std::optional<Pending> child = child_of(subtree, slot, children)) push(*child, rects[slot]);
    }
}

}  // namespace leafbin
