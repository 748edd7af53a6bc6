#include "runtime/cull/tree_walk.h"

#include <utility>

namespace leafbin {
namespace {

// Testing boxes still pays after the occlusion budget is spent, so it has a limit of its own: the walk from near to far
// may reach one box for every this many triangles of the budget. What is left then gets only the frustum test.
constexpr std::uint32_t budget_triangles_per_box = 4;

// The value of Candidate::drawn_at_last_test that forces a test.
constexpr std::uint64_t never_tested = ~0ULL;

// Packs a nearness above an index into the candidates, so that the heap compares plain integers. Floats that are not
// negative sort as their bits do, and std::max turns NaN into 0.
std::uint64_t heap_key(float nearness, std::uint32_t candidate) {
    return std::uint64_t{std::bit_cast<std::uint32_t>(std::max(0.0F, nearness))} << 32U | candidate;
}

std::uint32_t candidate_in(std::uint64_t key) {
    return static_cast<std::uint32_t>(key);
}

// Orders selections by instance and then by first leaf. Adding 1 wraps `none` around to 0, which puts the level's own
// tree first.
std::uint64_t sort_key_of(const Selection& selection) {
    return std::uint64_t{selection.instance + 1} << 32U | selection.leaves.first;
}

bool is_merged(const Selection& selection) {
    return selection.instance == none;
}

}  // namespace

TreeWalk::TreeWalk(const LevelData& level) : level_(level) {}

void TreeWalk::start(const Camera& camera, const CullOptions& options, const CullShortcuts& shortcuts,
                     OcclusionBuffer& occlusion, const HiddenInstances& hidden) {
    assert(!occlusion.is_on() || (std::cmp_equal(occlusion.coverage().width, camera.width) &&
                                  std::cmp_equal(occlusion.coverage().height, camera.height)));
    hidden_ = &hidden;
    occlusion_ = &occlusion;
    options_ = options;
    shortcuts_ = shortcuts;
    projection_ = Projection(camera, reach_of(level_.bounds));
    options_.lod = options.lod && options.cull && projection_.invertible();
    occludes_ = occlusion.is_on() && projection_.invertible() && level_.can_occlude();
    candidates_.clear();
    heap_.clear();
    unsorted_.clear();
    trimmed_.clear();
    if (level_.tree_nodes.empty() || (options.cull && !projection_.touches_frustum(level_.bounds))) return;
    push({.bounds = level_.bounds, .child = 0, .is_inside = !options.cull},
         occludes_ ? rect_around(projection_.screen(), level_.bounds) : ScreenRect{});
    candidates_[0].drawn_at_last_test = never_tested;
}

bool TreeWalk::may_test_more_boxes() const {
    return occlusion_->may_draw() || candidates_.size() < options_.occlusion_budget / budget_triangles_per_box;
}

void TreeWalk::advance_to(float nearness) {
    assert(occlusion_ != nullptr && "start() comes first");
    const std::uint64_t least_key = heap_key(nearness, 0);
    while (occludes_ && !heap_.empty() && heap_[0] >= least_key && may_test_more_boxes()) {
        std::ranges::pop_heap(heap_);
        const std::uint32_t index = candidate_in(heap_.back());
        heap_.pop_back();
        if (has_become_hidden(candidates_[index])) continue;
        Pending subtree = candidates_[index].subtree;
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
        candidates_[index].drawn_at_last_test = occlusion_->triangles_drawn();
        unsorted_.push_back({*selection, index});
    }
}

void TreeWalk::finish() {
    advance_to(0);
    selections_.clear();
    for (const std::uint64_t key : heap_) {
        const Candidate& unvisited = candidates_[candidate_in(key)];
        if (!has_become_hidden(unvisited)) walk_depth_first(unvisited.subtree);
    }
    // One depth-first walk from the root finds the selections in order, unless a stand-in follows an instance.
    const bool was_one_walk = candidates_.size() <= 1 && unsorted_.empty();
    if (!was_one_walk || !std::ranges::is_partitioned(selections_, is_merged)) sort_selections();
    assert(std::ranges::is_sorted(selections_, {}, sort_key_of));
    merged_count_ = std::ranges::partition_point(selections_, is_merged) - selections_.begin();
}

// Replaces `selections_` by those of both walks, in order.
void TreeWalk::sort_selections() {
    for (const Selection& selection : selections_) unsorted_.push_back({selection, none});
    sort_keys_.clear();
    for (std::uint32_t index = 0; index < unsorted_.size(); ++index) {
        const UnsortedSelection& found = unsorted_[index];
        // Boxes overlap in depth, so a later occluder can hide an earlier selection.
        if (found.candidate == none || !has_become_hidden(candidates_[found.candidate]))
            sort_keys_.push_back({sort_key_of(found.selection), index});
    }
    std::ranges::sort(sort_keys_, {}, [](const SortKey& entry) { return entry.key; });
    selections_.clear();
    for (const SortKey& entry : sort_keys_) selections_.push_back(unsorted_[entry.index].selection);
}

bool TreeWalk::is_visible(const Box& box) const {
    return !options_.cull ||
           (projection_.touches_frustum(box) && !(occlusion_ != nullptr && occlusion_->hides(projection_, box)));
}

bool TreeWalk::is_too_small(const Box& box) const {
    return options_.lod && projection_.pixels_across(box) < options_.small_feature;
}

bool TreeWalk::has_become_hidden(const Candidate& candidate) const {
    return occludes_ && candidate.drawn_at_last_test != occlusion_->triangles_drawn() &&
           is_hidden(occlusion_->coverage(), candidate.rect);
}

// This also moves `subtree` down through any chain of tree nodes with one child, which hold its coarser versions.
std::optional<Selection> TreeWalk::select_whole(Pending& subtree, bool tests_occlusion) const {
    const auto placed = [&] {
        return subtree.instance != none ? placed_box(*instance_of(subtree), subtree.bounds) : subtree.bounds;
    };
    const auto selection = [&](Slice leaves, Slice batches, float error) {
        return Selection{.leaves = leaves,
                         .batches = batches,
                         .distance = projection_.sort_distance(placed()),
                         .lod_error = error,
                         .instance = subtree.instance};
    };
    if (is_leaf(subtree.child))
        return selection({leaf_index(subtree.child), 1}, level_.leaves[leaf_index(subtree.child)].batches, 0);
    const Node* node = &level_.tree_nodes[subtree.child];
    const bool has_instances = subtree.instance == none && node->leaves.end() > level_.first_instance_leaf;
    if (has_instances) {
        // Instances can be selected together only as their stand-in. A tree node that also has merged triangles has
        // none, and a stand-in would show an instance that the game has hidden.
        if (node->leaves.first < level_.first_instance_leaf) return std::nullopt;
        const Slice instances{node->leaves.first - level_.first_instance_leaf, node->leaves.count};
        if (hidden_->has_any(instances)) return std::nullopt;
    }
    const float pixels_per_unit = options_.lod ? subtree.scale * projection_.pixels_per_metre(placed()) : 0;
    while (true) {
        if (options_.lod && node->lod_batches.count > 0 && node->lod_error * pixels_per_unit <= options_.lod_error)
            return selection(node->leaves, node->lod_batches, node->lod_error * subtree.scale);
        if (node->child_count > 1 || is_leaf(node->children[0])) break;
        subtree.child = node->children[0];
        node = &level_.tree_nodes[subtree.child];
    }
    const bool may_simplify_below = options_.lod && node->is_plain == 0;
    if (has_instances || tests_occlusion || may_simplify_below || !subtree.is_inside || !shortcuts_.whole_subtrees)
        return std::nullopt;
    return selection(node->leaves, node->batches, 0);
}

ChildrenInFrustum TreeWalk::children_in_frustum(const Pending& subtree) const {
    assert(!is_leaf(subtree.child) && "select_whole() takes every leaf");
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
    assert(slot < node.child_count);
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

void TreeWalk::walk_depth_first(Pending subtree) {
    if (const std::optional<Selection> selection = select_whole(subtree, false))
        return selections_.push_back(*selection);
    const ChildrenInFrustum children = children_in_frustum(subtree);
    for (std::uint32_t left = children.touching; left != 0; left &= left - 1) {
        if (const std::optional<Pending> child = child_of(subtree, std::countr_zero(left), children))
            walk_depth_first(*child);
    }
}

void TreeWalk::push(const Pending& subtree, const ScreenRect& rect) {
    heap_.push_back(heap_key(rect.nearness, count_of(candidates_)));
    std::ranges::push_heap(heap_);
    candidates_.push_back({subtree, rect, occlusion_->triangles_drawn()});
}

void TreeWalk::push_children(const Pending& subtree) {
    assert(occludes_ && "the screen map is set only for an invertible matrix");
    const ChildrenInFrustum children = children_in_frustum(subtree);
    if (children.touching == 0) return;
    std::array<ScreenRect, node_width> rects;
    const std::uint32_t showing =
        test_children(occlusion_->coverage(), projection_.screen(), level_.tree_nodes[subtree.child],
                      instance_of(subtree), children.touching, rects);
    assert((showing & ~children.touching) == 0 && "only the tested children have rectangles");
    for (std::uint32_t left = showing; left != 0; left &= left - 1) {
        const auto slot = static_cast<std::uint32_t>(std::countr_zero(left));
        if (const std::optional<Pending> child = child_of(subtree, slot, children)) push(*child, rects[slot]);
    }
}

}  // namespace leafbin
