#include "runtime/cull/instance_batcher.h"

#include <utility>

namespace leafbin {

namespace {

// A draw of its own costs an instance as much as this many gaps between batches do.
constexpr std::uint32_t gaps_per_draw = 4;
// Past this many such draws in a frame, only those that save most are made.
constexpr std::size_t usual_own_draws = 96;
// A saving of this many triangles is always worth a draw.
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
    parts_.clear();
    blended_parts_.clear();
    blended_.clear();
    list_members(walk);
    form_groups(least_saving_for_own_draw(join_gap));
    for (const Group& group : groups_) add_parts(group, walk, join_gap, blend_order);
    std::ranges::sort(parts_, {}, [&](const Part& part) {
        return std::tuple(batcher_.rank_of(part.material), batches_[part.batches.first].bin,
                          batches_[part.batches.first].first_index, part.instances.first);
    });
    std::ranges::sort(blended_, {},
                      [](const Blended& b) { return std::tuple(b.batches_behind, -b.distance, b.instance); });
    for (const Blended& blended : blended_) add_blended(blended, walk.projection());

    draws_.clear();
    index_count_ = 0;
    for (const Part& part : parts_) {
        const MeshInstance& first = level_.instances[instances_[part.instances.first]];
        const ViewDraw draw{.material = part.material,
                            .batches = slice_of(batches_, part.batches),
                            .instances = slice_of(instances_, part.instances),
                            .is_mirrored = first.is_mirrored(),
                            .mesh = first.mesh};
        draws_.push_back({draw, part.batches_behind});
        for (const Batch& batch : draw.batches) index_count_ += std::uint64_t{batch.index_count} * part.instances.count;
    }
}

void InstanceBatcher::list_members(const TreeWalk& walk) {
    const std::span<const Selection> selections = walk.instance_selections();
    members_.clear();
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
        members_.push_back({selections.subspan(first, end - first), whole,
                            is_one_version ? triangles_in(slice_of(level_.batches, whole)) - shown : none});
    }
}

std::uint32_t InstanceBatcher::least_saving_for_own_draw(std::uint32_t join_gap) {
    const std::uint32_t least = std::min(join_gap, none / 8) * gaps_per_draw + 1;
    savings_.clear();
    for (const Member& member : members_) {
        if (member.saving >= least) savings_.push_back(member.saving);
    }
    if (savings_.size() <= usual_own_draws) return least;
    std::ranges::nth_element(savings_, savings_.begin() + usual_own_draws, std::greater());
    return std::max(least, std::min(savings_[usual_own_draws], ample_saving - 1) + 1);
}

// This is a counting sort, because a forest can have a hundred thousand instances in view.
void InstanceBatcher::form_groups(std::uint32_t least_saving) {
    groups_.clear();
    for (Member& member : members_) {
        const bool is_mirrored = level_.instances[member.selections[0].instance].is_mirrored();
        const std::uint32_t key = member.saving >= least_saving ? none : 2 * member.whole.first + (is_mirrored ? 1 : 0);
        std::uint32_t unshared = none;
        std::uint32_t& group = key != none ? group_of_subtree_[key] : unshared;
        if (group == none) {
            group = count_of(groups_);
            groups_.push_back({key == none ? member.selections : member.selections.first(0), member.whole, {}, key});
        }
        ++groups_[member.group = group].instances.count;
    }
    std::uint32_t next = 0;
    for (Group& group : groups_) {
        group.instances = {std::exchange(next, next + group.instances.count), 0};
        if (group.key != none) group_of_subtree_[group.key] = none;
    }
    instances_.resize(members_.size());
    for (const Member& member : members_) {
        Slice& filled = groups_[member.group].instances;
        instances_[filled.first + filled.count++] = member.selections[0].instance;
    }
}

void InstanceBatcher::add_parts(const Group& group, const TreeWalk& walk, std::uint32_t join_gap,
                                const BlendOrder* blend_order) {
    const Projection& projection = walk.projection();
    const Selection whole{.batches = group.whole};
    batcher_.run(group.selections.empty() ? std::span(&whole, 1) : group.selections, walk.trimmed_batches(), join_gap,
                 true);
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
        blended_.push_back({blend_order->batches_behind(center, projection),
                            projection.sort_distance({center, center}),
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

void InstanceBatcher::add_sorted_faces(const Blended& blended, const Projection& projection) {
    const MeshInstance& placed = level_.instances[blended.instance];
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
        if (std::exchange(material, level_.bins[batch.bin].material) != level_.bins[batch.bin].material)
            parts_.push_back(
                {material, {count_of(batches_), 0}, {count_of(instances_) - 1, 1}, blended.batches_behind});
        batches_.push_back(batch);
        ++parts_.back().batches.count;
    }
}

}  // namespace leafbin
