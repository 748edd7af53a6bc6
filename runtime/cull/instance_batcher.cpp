#include "runtime/cull/instance_batcher.h"

#include <functional>
#include <tuple>

namespace leafbin {

namespace {

// An extra draw is taken to cost as much as this many extra batches, each of which is worth `join_gap` triangles. An
// instance must save more than that to get a group of its own.
constexpr std::uint32_t gaps_per_draw = 4;
// If more instances than this qualify for groups of their own in one frame, only those that save the most get them.
constexpr std::size_t own_draw_quota = 96;
// An instance that qualifies and saves at least this many triangles gets a group of its own even beyond the quota.
constexpr std::uint32_t ample_saving = 768;

std::uint32_t triangles_in(std::span<const Batch> batches) {
    std::uint32_t indices = 0;
    for (const Batch& batch : batches) indices += batch.index_count;
    return indices / 3;
}

}  // namespace

InstanceBatcher::InstanceBatcher(const LevelData& level)
    : level_(level),
      batcher_(level),
      group_of_subtree_(level.instances.empty() ? 0 : 2 * level.batches.size() + 2, none) {}

void InstanceBatcher::run(const TreeWalk& walk, std::uint32_t join_gap, const BlendOrder* blend_order) {
    batches_.clear();
    pending_.clear();
    blended_of_groups_.clear();
    blended_instances_.clear();
    list_visible(walk);
    form_groups(least_saving_for_own_draw(join_gap));
    for (const Group& group : groups_) add_draws(group, walk, join_gap, blend_order);
    std::ranges::sort(pending_, {}, [&](const PendingDraw& pending) {
        return std::tuple(batcher_.rank_of(pending.material), batches_[pending.batches.first].bin,
                          batches_[pending.batches.first].first_index, pending.instances.first);
    });
    std::ranges::sort(blended_instances_, {},
                      [](const BlendedInstance& b) { return std::tuple(b.batches_behind, -b.distance, b.instance); });
    for (const BlendedInstance& blended : blended_instances_) add_blended(blended, walk.projection());

    draws_.clear();
    index_count_ = 0;
    for (const PendingDraw& pending : pending_) {
        assert(pending.instances.count > 0 && "a draw with no instances would be taken for triangles in place");
        const MeshInstance& first = level_.instances[instances_[pending.instances.first]];
        const ViewDraw draw{.material = pending.material,
                            .batches = slice_of(batches_, pending.batches),
                            .instances = slice_of(instances_, pending.instances),
                            .is_mirrored = first.is_mirrored(),
                            .mesh = first.mesh};
        draws_.push_back({draw, pending.batches_behind});
        for (const Batch& batch : draw.batches)
            index_count_ += std::uint64_t{batch.index_count} * pending.instances.count;
    }
}

void InstanceBatcher::list_visible(const TreeWalk& walk) {
    const std::span<const Selection> selections = walk.instance_selections();
    visible_.clear();
    for (std::size_t first = 0, end = 0; first < selections.size(); first = end) {
        const std::uint32_t instance = selections[first].instance;
        std::uint32_t shown = 0;
        bool is_simplified = false;
        for (; end < selections.size() && selections[end].instance == instance; ++end) {
            const Selection& own = selections[end];
            shown += triangles_in(own.trimmed ? slice_of(walk.trimmed_batches(), *own.trimmed)
                                              : slice_of(level_.batches, own.batches));
            is_simplified |= own.lod_error > 0;
        }
        if (shown == 0) continue;
        const Node& root = level_.tree_nodes[level_.root_of(level_.instances[instance])];
        const bool is_one_version = !is_simplified || selections[first].leaves == root.leaves;
        const Slice whole = is_simplified ? selections[first].batches : root.batches;
        const std::uint32_t saving = is_one_version ? triangles_in(slice_of(level_.batches, whole)) - shown : none;
        visible_.push_back({.selections = selections.subspan(first, end - first), .whole = whole, .saving = saving});
    }
}

std::uint32_t InstanceBatcher::least_saving_for_own_draw(std::uint32_t join_gap) {
    // The limit keeps the product below `none`, which is the saving of an instance that must have its own group.
    constexpr std::uint32_t max_join_gap = none / (2 * gaps_per_draw);
    const std::uint32_t least = std::min(join_gap, max_join_gap) * gaps_per_draw + 1;
    savings_.clear();
    for (const VisibleInstance& visible : visible_) {
        if (visible.saving >= least) savings_.push_back(visible.saving);
    }
    if (savings_.size() <= own_draw_quota) return least;
    std::ranges::nth_element(savings_, savings_.begin() + own_draw_quota, std::greater());
    return std::max(least, std::min(savings_[own_draw_quota], ample_saving - 1) + 1);
}

// This is a counting sort, because a forest can have a hundred thousand instances in view.
void InstanceBatcher::form_groups(std::uint32_t least_saving) {
    groups_.clear();
    for (VisibleInstance& visible : visible_) {
        if (visible.saving >= least_saving) {
            visible.group = count_of(groups_);
            groups_.push_back({.selections = visible.selections, .whole = visible.whole});
        } else {
            const bool is_mirrored = level_.instances[visible.selections[0].instance].is_mirrored();
            const std::uint32_t key = 2 * visible.whole.first + (is_mirrored ? 1 : 0);
            assert(key < group_of_subtree_.size());
            if (group_of_subtree_[key] == none) {
                group_of_subtree_[key] = count_of(groups_);
                groups_.push_back({.whole = visible.whole, .key = key});
            }
            visible.group = group_of_subtree_[key];
            assert(visible.group < groups_.size() && groups_[visible.group].key == key && "left from an earlier cull");
        }
        ++groups_[visible.group].instances.count;
    }
    std::uint32_t next = 0;
    for (Group& group : groups_) {
        const std::uint32_t count = group.instances.count;
        group.instances = {next, 0};
        next += count;
        if (group.key != none) group_of_subtree_[group.key] = none;
    }
    instances_.resize(visible_.size());
    for (const VisibleInstance& visible : visible_) {
        Slice& filled = groups_[visible.group].instances;
        instances_[filled.end()] = visible.selections[0].instance;
        ++filled.count;
    }
}

void InstanceBatcher::add_draws(const Group& group, const TreeWalk& walk, std::uint32_t join_gap,
                                const BlendOrder* blend_order) {
    const Projection& projection = walk.projection();
    const Selection whole{.batches = group.whole};
    const std::span<const Selection> selections = group.selections.empty() ? std::span(&whole, 1) : group.selections;
    batcher_.run(selections, walk.trimmed_batches(), join_gap, /*merge=*/true);
    const std::uint32_t first_blended = count_of(blended_of_groups_);
    for (const Draw& draw : batcher_.draws()) {
        const bool is_sorted = blend_order != nullptr && level_.materials[draw.material].alpha == AlphaMode::blend;
        std::vector<PendingDraw>& list = is_sorted ? blended_of_groups_ : pending_;
        list.push_back({.material = draw.material,
                        .batches = {count_of(batches_), count_of(draw.batches)},
                        .instances = group.instances});
        batches_.insert(batches_.end(), draw.batches.begin(), draw.batches.end());
    }
    if (blend_order == nullptr || first_blended == blended_of_groups_.size()) return;
    for (const std::uint32_t instance : slice_of(instances_, group.instances)) {
        const Vec3 center = level_.center_of(instance);
        blended_instances_.push_back({.batches_behind = blend_order->batches_behind(center, projection),
                                      .distance = projection.sort_distance({center, center}),
                                      .instance = instance,
                                      .draws = {first_blended, count_of(blended_of_groups_) - first_blended}});
    }
}

void InstanceBatcher::add_blended(const BlendedInstance& blended, const Projection& projection) {
    instances_.push_back(blended.instance);
    const MeshInstance& placed = level_.instances[blended.instance];
    if (level_.mesh_trees[placed.mesh].blend_faces.count > 1 &&
        projection.pixels_across(placed_box(placed, level_.meshes[placed.mesh].bounds)) >= min_pixels_to_sort_faces)
        return add_sorted_faces(blended, projection);
    for (const PendingDraw& pending : slice_of(blended_of_groups_, blended.draws)) {
        // A GPU blends the instances of one call in their order, so neighbours in depth can share it.
        if (!pending_.empty() && pending_.back().batches == pending.batches &&
            pending_.back().batches_behind == blended.batches_behind) {
            assert(pending_.back().instances.end() == instances_.size() - 1 && "the draw grows to take this instance");
            ++pending_.back().instances.count;
        } else {
            pending_.push_back({.material = pending.material,
                                .batches = pending.batches,
                                .instances = {count_of(instances_) - 1, 1},
                                .batches_behind = blended.batches_behind});
        }
    }
}

void InstanceBatcher::add_sorted_faces(const BlendedInstance& blended, const Projection& projection) {
    const MeshInstance& placed = level_.instances[blended.instance];
    assert(!instances_.empty() && instances_.back() == blended.instance);
    const Slice faces = level_.mesh_trees[placed.mesh].blend_faces;
    faces_.clear();
    for (std::uint32_t f = faces.first; f < faces.end(); ++f) {
        const BlendFace& face = level_.blend_faces[f];
        faces_.push_back(sorted_face(projection, placed.place(face.center), placed_normal(placed, face.normal), f));
    }
    std::ranges::sort(faces_);
    std::uint32_t material = none;
    for (const auto& face : faces_) {
        const Batch& batch = level_.blend_faces[std::get<2>(face)].batch;
        if (level_.bins[batch.bin].material != material) {
            material = level_.bins[batch.bin].material;
            pending_.push_back({.material = material,
                                .batches = {count_of(batches_), 0},
                                .instances = {count_of(instances_) - 1, 1},
                                .batches_behind = blended.batches_behind});
        }
        assert(pending_.back().batches.end() == batches_.size());
        batches_.push_back(batch);
        ++pending_.back().batches.count;
    }
}

}  // namespace leafbin
