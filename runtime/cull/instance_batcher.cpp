#include "runtime/cull/instance_batcher.h"

#include <utility>

namespace leafbin {

InstanceBatcher::InstanceBatcher(const LevelData& level)
    : level_(level),
      batcher_(level),
      group_of_subtree_(level.instances.empty() ? 0 : 2 * level.batches.size() + 2, none) {}

void InstanceBatcher::run(std::span<const Selection> selections, std::uint32_t join_gap, const BlendOrder* blend_order,
                          const Projection& projection) {
    batches_.clear();
    parts_.clear();
    blended_parts_.clear();
    blended_.clear();
    form_groups(selections);
    for (const Group& group : groups_) add_parts(group, join_gap, blend_order, projection);
    std::ranges::sort(parts_, {}, [&](const Part& part) {
        return std::tuple(batcher_.rank_of(part.material), batches_[part.batches.first].bin,
                          batches_[part.batches.first].first_index, part.instances.first);
    });
    std::ranges::sort(blended_, {},
                      [](const Blended& b) { return std::tuple(b.batches_behind, -b.distance, b.instance); });
    for (const Blended& blended : blended_) add_blended(blended, projection);

    draws_.clear();
    index_count_ = 0;
    for (const Part& part : parts_) {
        const MeshInstance& first = level_.instances[instances_[part.instances.first]];
        draws_.push_back({part.material, first.mesh, slice_of(batches_, part.batches),
                          slice_of(instances_, part.instances), first.is_mirrored(), part.batches_behind});
        for (const Batch& batch : draws_.back().batches)
            index_count_ += std::uint64_t{batch.index_count} * part.instances.count;
    }
}

// This is a counting sort, because a forest can have a hundred thousand instances in view.
void InstanceBatcher::form_groups(std::span<const Selection> selections) {
    groups_.clear();
    members_.clear();
    for (std::size_t first = 0, end = 0; first < selections.size(); first = end) {
        const std::uint32_t instance = selections[first].instance;
        while (end < selections.size() && selections[end].instance == instance) ++end;
        const std::uint32_t key =
            end - first > 1 ? none
                            : 2 * selections[first].batches.first + (level_.instances[instance].is_mirrored() ? 1 : 0);
        std::uint32_t unshared = none;
        std::uint32_t& group = key != none ? group_of_subtree_[key] : unshared;
        if (group == none) {
            group = count_of(groups_);
            groups_.push_back({selections.subspan(first, end - first), {}, key});
        }
        ++groups_[group].instances.count;
        members_.emplace_back(instance, group);
    }
    std::uint32_t next = 0;
    for (Group& group : groups_) {
        group.instances = {std::exchange(next, next + group.instances.count), 0};
        if (group.key != none) group_of_subtree_[group.key] = none;
    }
    instances_.resize(members_.size());
    for (const auto& [instance, group] : members_) {
        Slice& filled = groups_[group].instances;
        instances_[filled.first + filled.count++] = instance;
    }
}

void InstanceBatcher::add_parts(const Group& group, std::uint32_t join_gap, const BlendOrder* blend_order,
                                const Projection& projection) {
    batcher_.run(group.selections, join_gap, true);
    const std::uint32_t first_blended = count_of(blended_parts_);
    for (const Draw& draw : batcher_.draws()) {
        const bool is_sorted = blend_order != nullptr && level_.materials[draw.material].alpha == AlphaMode::blend;
        (is_sorted ? blended_parts_ : parts_)
            .push_back({draw.material, {count_of(batches_), count_of(draw.batches)}, group.instances});
        batches_.insert(batches_.end(), draw.batches.begin(), draw.batches.end());
    }
    if (blend_order == nullptr || first_blended == blended_parts_.size()) return;
    for (const std::uint32_t instance : slice_of(instances_, group.instances)) {
        const Vec3 center = level_.center_of(instance);
        // std::max turns NaN into a number, which sorting needs.
        blended_.push_back({blend_order->batches_behind(center, projection),
                            std::max(-infinity, projection.sort_distance({center, center})),
                            instance,
                            {first_blended, count_of(blended_parts_) - first_blended}});
    }
}

void InstanceBatcher::add_blended(const Blended& blended, const Projection& projection) {
    instances_.push_back(blended.instance);
    const MeshInstance& placed = level_.instances[blended.instance];
    if (level_.mesh_trees[placed.mesh].blend_faces.count > 1 &&
        projection.pixels_across(placed_box(placed, level_.meshes[placed.mesh].bounds)) >= min_pixels_to_sort_faces)
        return add_sorted_faces(blended, projection);
    for (const Part& part : slice_of(blended_parts_, blended.parts)) {
        // A GPU blends the instances of one call in their order, so neighbours in depth can share it.
        if (!parts_.empty() && parts_.back().batches == part.batches &&
            parts_.back().batches_behind == blended.batches_behind) {
            ++parts_.back().instances.count;
        } else {
            parts_.push_back({part.material, part.batches, {count_of(instances_) - 1, 1}, blended.batches_behind});
        }
    }
}

// Faces that look away come first, which is exact for a convex shape seen from outside.
void InstanceBatcher::add_sorted_faces(const Blended& blended, const Projection& projection) {
    const MeshInstance& placed = level_.instances[blended.instance];
    const Slice faces = level_.mesh_trees[placed.mesh].blend_faces;
    faces_.clear();
    for (std::uint32_t f = faces.first; f < faces.end(); ++f) {
        const Vec3 center = placed.place(level_.blend_faces[f].center);
        faces_.emplace_back(projection.facing(placed_normal(placed, level_.blend_faces[f].normal), center) > 0,
                            std::max(-infinity, -projection.sort_distance({center, center})), f);
    }
    std::ranges::sort(faces_);
    std::uint32_t material = none;
    for (const auto& face : faces_) {
        const Batch& batch = level_.blend_faces[std::get<2>(face)].batch;
        if (std::exchange(material, level_.bins[batch.bin].material) != level_.bins[batch.bin].material)
            parts_.push_back(
                {material, {count_of(batches_), 0}, {count_of(instances_) - 1, 1}, blended.batches_behind});
        batches_.push_back(batch);
        ++parts_.back().batches.count;
    }
}

}  // namespace leafbin
