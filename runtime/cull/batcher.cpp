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

void Batcher::run(std::span<const Selection> selections, std::uint32_t join_gap, bool merge) {
    for (const Draw& draw : draws_) materials_[draw.material].batches = {};
    growing_.clear();
    first_joinable_ = 0;
    const std::uint32_t gap_indices = std::min(join_gap, none / 3) * 3;
    for (const Selection& selection : selections) {
        for (const Batch& range : slice_of(level_.ranges, selection.ranges)) {
            add(range, selection.distance, selection.lod_error > 0 ? 0 : gap_indices, merge);
        }
        // A gap across this subtree would draw its full detail on top of the simplified version.
        if (selection.lod_error > 0) first_joinable_ = count_of(growing_);
    }
    group_by_material();
}

// Vertex buffers fill in traversal order, so only a material's latest batch can still grow.
void Batcher::add(const Batch& range, float distance, std::uint32_t gap_indices, bool merge) {
    MaterialState& material = materials_[level_.bins[range.bin].material];
    if (!material.drawn) return;
    const std::uint32_t index = count_of(growing_);
    if (material.last == none) {
        material.first = index;
        visible_ranks_[material.rank / 64] |= 1ULL << (material.rank % 64);
    } else {
        Growing& last = growing_[material.last];
        const std::uint32_t end = last.batch.first_index + last.batch.index_count;
        const std::uint32_t allowed = material.blended || material.last < first_joinable_ ? 0 : gap_indices;
        if (merge && last.batch.bin == range.bin && range.first_index >= end && range.first_index - end <= allowed) {
            last.batch.index_count = range.first_index + range.index_count - last.batch.first_index;
            last.distance = std::min(last.distance, distance);
            return;
        }
        last.next = index;
    }
    material.last = index;
    growing_.push_back({range, distance, none});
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
            // `next` ascends with bin order, which settles ties.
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
}

std::span<const Batch> Batcher::batches(std::uint32_t material) const {
    return material < materials_.size() ? materials_[material].batches : std::span<const Batch>{};
}

}  // namespace leafbin
