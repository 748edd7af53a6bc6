#include "runtime/cull/batcher.h"

#include <numeric>

namespace leafbin {

Batcher::Batcher(const LevelData& level)
    : level_(level),
      materials_(level.materials.size()),
      material_of_rank_(level.materials.size()),
      visible_ranks_((level.materials.size() + 63) / 64) {
    std::iota(material_of_rank_.begin(), material_of_rank_.end(), 0U);
    std::ranges::stable_sort(material_of_rank_, {}, [&](std::uint32_t m) { return state_key(level.materials[m]); });
    for (std::uint32_t rank = 0; rank < material_of_rank_.size(); ++rank) {
        const Material& material = level.materials[material_of_rank_[rank]];
        MaterialState& state = materials_[material_of_rank_[rank]];
        state.rank = rank;
        state.drawn = level.has_render_data && !material.collision_only;
        state.blended = material.alpha == AlphaMode::blend;
    }
}

void Batcher::run(std::span<const Selection> selections, std::span<const Batch> trimmed, std::uint32_t join_gap,
                  bool merge) {
    assert(std::ranges::is_sorted(selections, {}, [](const Selection& selection) { return selection.leaves.first; }));
    for (const Draw& draw : draws_) materials_[draw.material].batches = {};
    growing_.clear();
    first_joinable_ = 0;
    const std::uint32_t gap_indices = std::min(join_gap, none / 3) * 3;
    for (const Selection& selection : selections) {
        const std::span<const Batch> batches =
            selection.trimmed ? slice_of(trimmed, *selection.trimmed) : slice_of(level_.batches, selection.batches);
        const std::uint32_t own_gap = selection.lod_error > 0 ? 0 : gap_indices;
        for (const Batch& batch : batches) add(batch, selection.distance, own_gap, merge);
        // The gap between two batches on either side of a simplified subtree holds that subtree's full detail. Joining
        // across it would draw both versions.
        if (selection.lod_error > 0) first_joinable_ = count_of(growing_);
    }
    group_by_material();
}

// Bins were filled in the order of the leaves, so only the latest batch of a material can be extended.
void Batcher::add(const Batch& batch, float distance, std::uint32_t gap_indices, bool merge) {
    MaterialState& material = materials_[level_.bins[batch.bin].material];
    if (!material.drawn) return;
    const std::uint32_t index = count_of(growing_);
    if (material.last == none) {
        material.first = index;
        visible_ranks_[material.rank / 64] |= 1ULL << (material.rank % 64);
    } else {
        assert(material.last < growing_.size() && growing_[material.last].next == none);
        Growing& last = growing_[material.last];
        const std::uint32_t end = last.batch.first_index + last.batch.index_count;
        // Blended batches never cross a gap, so that they hold the same triangles as the sorted pieces do.
        const std::uint32_t allowed = material.blended || material.last < first_joinable_ ? 0 : gap_indices;
        if (merge && last.batch.bin == batch.bin && batch.first_index >= end && batch.first_index - end <= allowed) {
            last.batch.index_count = batch.first_index + batch.index_count - last.batch.first_index;
            last.distance = std::min(last.distance, distance);
            return;
        }
        last.next = index;
    }
    material.last = index;
    growing_.push_back({batch, distance, none});
}

void Batcher::group_by_material() {
    batches_.resize(growing_.size());
    draws_.clear();
    index_count_ = 0;
    std::size_t written = 0;
    for (std::size_t word = 0; word < visible_ranks_.size(); ++word) {
        for (std::uint64_t& bits = visible_ranks_[word]; bits != 0; bits &= bits - 1) {
            const std::uint32_t index = material_of_rank_[word * 64 + std::countr_zero(bits)];
            MaterialState& material = materials_[index];
            sorting_.clear();
            for (std::uint32_t at = material.first; at != none; at = growing_[at].next)
                sorting_.push_back(growing_[at]);
            // Batches are drawn near to far. Where distances are equal, `next` keeps them in the order of their bin.
            std::ranges::sort(sorting_, {}, [](const Growing& g) { return std::pair(g.distance, g.next); });
            material.batches = std::span(batches_).subspan(written, sorting_.size());
            for (const Growing& grown : sorting_) {
                batches_[written++] = grown.batch;
                index_count_ += grown.batch.index_count;
            }
            material.last = none;
            draws_.push_back({index, material.batches});
        }
    }
    assert(written == batches_.size() && "every batch is on the list of a visible material");
    assert(index_count_ % 3 == 0 && "joining and trimming keep triangles whole");
}

std::span<const Batch> Batcher::batches(std::uint32_t material) const {
    return material < materials_.size() ? materials_[material].batches : std::span<const Batch>{};
}

}  // namespace leafbin
