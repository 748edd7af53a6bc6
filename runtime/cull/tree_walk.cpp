#include "runtime/cull/tree_walk.h"

#include "runtime/cull/frustum_culling.h"

namespace leafbin {
namespace {

// An occluder that covers fewer pixels than this costs more than it hides.
constexpr float min_occluder_pixels = 16;
// Occlusion is given up when it does not pay. A walk may always test this many boxes, and earns more tests for each
// leaf that it hides, up to a limit.
constexpr std::uint32_t free_box_tests = 400;
constexpr std::uint32_t box_tests_per_hidden_leaf = 8;
constexpr std::uint32_t max_box_tests = 4000;

}  // namespace

TreeWalk::TreeWalk(const LevelData& level)
    : level_(level), first_plane_(level.nodes.size()), occluder_used_(level.occluders.size()) {}

void TreeWalk::start(const Camera& camera, const CullOptions& options, const CullShortcuts& shortcuts,
                     OcclusionBuffer& occlusion, const HiddenInstances& hidden) {
    hidden_ = &hidden;
    occlusion_ = &occlusion;
    options_ = options;
    shortcuts_ = shortcuts;
    projection_ = Projection(camera, reach_of(level_.bounds));
    options_.lod = options.lod && options.cull && projection_.invertible();
    boxes_tested_ = 0;
    leaves_hidden_ = 0;
    queue_.clear();
    large_on_screen_ = static_cast<float>(camera.height) / 2;
    selections_.clear();
    selected_bounds_.clear();
    for (const std::uint32_t occluder : used_occluders_) occluder_used_[occluder] = false;
    used_occluders_.clear();
    if (level_.nodes.empty() || (options.cull && !projection_.touches_frustum(level_.bounds))) return;

    queue_.push_back({level_.bounds, 0, 0, options.cull ? all_planes : 0});
    if (options.cull && options.occlusion && projection_.invertible() && OcclusionBuffer::suits(camera) &&
        (!level_.occluders.empty() || occlusion.is_shared))
        walk_near_to_far();
    occluders_seen_ = occlusion.occluder_count();
}

void TreeWalk::finish() {
    // Boxes overlap in depth, so a later occluder can hide an earlier selection.
    if (leaves_hidden_ > 0 || occlusion_->occluder_count() != occluders_seen_) {
        std::size_t kept = 0;
        for (std::size_t k = 0; k < selections_.size(); ++k) {
            if (!is_hidden(selected_bounds_[k])) selections_[kept++] = selections_[k];
        }
        selections_.resize(kept);
    }
    for (const Pending& subtree : queue_) {
        if (!is_hidden(subtree.bounds)) walk_in_order(subtree);
    }
    if (boxes_tested_ > 0) {
        // Adding 1 wraps `none` around to 0.
        std::ranges::sort(selections_, {},
                          [](const Selection& s) { return std::uint64_t{s.instance + 1} << 32U | s.leaves.first; });
    }
    baked_count_ = std::ranges::partition_point(selections_, [](const Selection& s) { return s.instance == none; }) -
                   selections_.begin();
}

bool TreeWalk::is_visible(const Box& box) const {
    return !options_.cull || (projection_.touches_frustum(box) && !is_hidden(box));
}

bool TreeWalk::is_too_small(const Box& box) const {
    return options_.lod && projection_.pixels_across(box) < options_.small_feature;
}

// Simplified geometry draws no occluders. So a subtree that has many, and fills much of the view, is cheaper at full
// detail, where it hides what is behind it.
bool TreeWalk::is_worth_its_occluders(const Node& node, const Box& bounds) const {
    return projection_.pixels_across(bounds) > large_on_screen_ &&
           level_.across(node.leaves, &Leaf::occluders).count >= node.leaves.count / 2;
}

bool TreeWalk::select_whole(const Pending& subtree, bool may_hide_parts) {
    if (is_leaf(subtree.child)) {
        const std::uint32_t leaf = leaf_index(subtree.child);
        selections_.push_back({{leaf, 1}, level_.leaves[leaf].batches, subtree.distance, 0, subtree.instance});
        return true;
    }
    const Node& node = level_.nodes[subtree.child];
    if (subtree.instance == none && node.leaves.end() > level_.first_instance_leaf) return false;
    if (options_.lod && node.lod_batches.count > 0 &&
        node.lod_error * subtree.scale * projection_.pixels_per_metre(subtree.bounds) <= options_.lod_error &&
        !(may_hide_parts && is_worth_its_occluders(node, subtree.bounds))) {
        selections_.push_back(
            {node.leaves, node.lod_batches, subtree.distance, node.lod_error * subtree.scale, subtree.instance});
        return true;
    }
    const bool may_coarsen_parts = options_.lod && node.is_plain == 0;
    if (may_hide_parts || may_coarsen_parts || subtree.cutting_planes != 0 || !shortcuts_.whole_subtrees) return false;
    selections_.push_back({node.leaves, node.batches, subtree.distance, 0, subtree.instance});
    return true;
}

template <class Visit>
void TreeWalk::for_children_in_frustum(const Pending& subtree, Visit visit) {
    Node placed;
    const Node& node = subtree.instance == none ? level_.nodes[subtree.child] : (placed = level_.nodes[subtree.child]);
    for (std::uint32_t slot = 0; slot < placed.child_count; ++slot) {
        const Box box = placed_box(level_.instances[subtree.instance], placed.child_bounds(slot));
        for (std::size_t axis = 0; axis < 3; ++axis)
            std::tie(placed.min[axis][slot], placed.max[axis][slot]) = std::pair(box.min[axis], box.max[axis]);
    }
    std::uint8_t forgotten = 0;
    const ChildPlanes planes =
        cull_children(node, projection_.frustum(), shortcuts_.plane_masks ? subtree.cutting_planes : all_planes,
                      shortcuts_.last_plane ? first_plane_[subtree.child] : forgotten);
    for (std::uint32_t left = planes.touching; left != 0; left &= left - 1) {
        const auto slot = static_cast<std::uint32_t>(std::countr_zero(left));
        const Box bounds = node.child_bounds(slot);
        if (((node.isolated_children >> slot) & 1) != 0 && is_too_small(bounds)) continue;
        // std::max turns NaN into a number, which sorting needs.
        const float distance = std::max(-infinity, projection_.sort_distance(bounds));
        Pending child{
            bounds,           distance,     node.children[slot], static_cast<std::uint32_t>(planes.cutting[slot]),
            subtree.instance, subtree.scale};
        if (const std::uint32_t instance = is_leaf(child.child) ? level_.instance_at(leaf_index(child.child)) : none;
            instance != none) {
            if (hidden_->has(instance)) continue;
            child.instance = instance;
            child.child = level_.root_of(level_.instances[instance]);
            child.scale = largest_scale(matrix_of(level_.instances[instance]));
        }
        visit(child);
    }
}

void TreeWalk::walk_in_order(const Pending& subtree) {
    if (select_whole(subtree, false)) return;
    for_children_in_frustum(subtree, [&](const Pending& child) { walk_in_order(child); });
}

bool TreeWalk::occlusion_pays() const {
    return boxes_tested_ < max_box_tests &&
           boxes_tested_ < free_box_tests + std::uint64_t{leaves_hidden_} * box_tests_per_hidden_leaf;
}

void TreeWalk::walk_near_to_far() {
    const auto farther = [](const Pending& a, const Pending& b) { return a.distance > b.distance; };
    while (!queue_.empty() && occlusion_pays()) {
        std::ranges::pop_heap(queue_, farther);
        const Pending subtree = queue_.back();
        queue_.pop_back();
        ++boxes_tested_;
        if (is_hidden(subtree.bounds)) {
            leaves_hidden_ += level_.leaves_under(subtree.child).count;
        } else if (select_whole(subtree, true)) {
            selected_bounds_.push_back(subtree.bounds);
            if (is_leaf(subtree.child)) add_occluders(level_.leaves[leaf_index(subtree.child)], subtree);
        } else {
            for_children_in_frustum(subtree, [&](const Pending& child) {
                queue_.push_back(child);
                std::ranges::push_heap(queue_, farther);
            });
        }
    }
}

// Only leaves drawn at full detail add occluders, so simplified geometry never hides anything.
void TreeWalk::add_occluders(const Leaf& leaf, const Pending& subtree) {
    const float pixels_per_metre = projection_.pixels_per_metre(subtree.bounds);
    for (const std::uint32_t index : slice_of(level_.leaf_occluders, leaf.occluders)) {
        if (subtree.instance != none) {
            const Occluder& own = level_.occluders[index];
            const MeshInstance& instance = level_.instances[subtree.instance];
            std::array<Vec3, max_occluder_corners> placed;
            for (std::uint32_t k = 0; k < own.corner_count; ++k)
                placed[instance.is_mirrored() ? own.corner_count - 1 - k : k] =
                    instance.place(level_.occluder_corners[own.first_corner + k]);
            const Vec3 normal = placed_normal(instance, own.area_normal);
            if (own.two_sided != 0 || projection_.facing(normal, placed[0]) > 0)
                occlusion_->add_occluder(projection_, std::span(placed).first(own.corner_count), normal);
            continue;
        }
        if (occluder_used_[index]) continue;
        const Occluder& occluder = level_.occluders[index];
        const auto corners = level_.occluder_corners.subspan(occluder.first_corner, occluder.corner_count);
        if (occluder.two_sided == 0 && !(projection_.facing(occluder.area_normal, corners[0]) > 0)) continue;
        if (length(occluder.area_normal) * pixels_per_metre * pixels_per_metre < min_occluder_pixels) continue;
        occluder_used_[index] = true;
        used_occluders_.push_back(index);
        occlusion_->add_occluder(projection_, corners, occluder.area_normal);
    }
}

}  // namespace leafbin
