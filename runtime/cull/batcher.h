// Joins the ranges of selected subtrees into batches, and groups those by material in state order.
#pragma once

#include <tuple>
#include <vector>

#include "runtime/cull/tree_walk.h"

namespace leafbin {

/// Orders materials to spare state changes: alpha mode, shader, textures, then the rest.
inline auto state_key(const Material& m) {
    unsigned shader = m.unlit ? 1 : 0;
    for (const TextureMap& map : m.maps) shader = shader * 2 + (map.texture != none ? 1 : 0);
    return std::tuple(m.alpha, shader, m.maps[0].texture, m.maps[1].texture, m.maps[2].texture, m.maps[3].texture,
                      m.two_sided);
}

class Batcher {
public:
    explicit Batcher(const LevelData& level);

    /// The selections are in traversal order. `merge` is false only in the benchmark.
    void run(std::span<const Selection> selections, std::uint32_t join_gap, bool merge);

    std::span<const Batch> batches() const { return batches_; }
    std::span<const Batch> batches(std::uint32_t material) const;
    /// One for each visible material.
    std::span<const Draw> draws() const { return draws_; }
    std::uint64_t triangle_count() const { return index_count_ / 3; }

private:
    struct Growing {
        Batch batch;
        float distance;
        /// The next batch of the same material.
        std::uint32_t next;
    };
    struct MaterialState {
        std::uint32_t rank = 0;
        std::uint32_t first = none;
        std::uint32_t last = none;
        bool drawn = true;
        bool blended = false;
        std::span<const Batch> batches;
    };

    void add(const Batch& range, float distance, std::uint32_t gap_indices, bool merge);
    void group_by_material();

    const LevelData& level_;
    std::vector<MaterialState> materials_;
    std::vector<std::uint32_t> material_of_rank_;
    /// A bit for each rank with a batch.
    std::vector<std::uint64_t> visible_ranks_;
    std::vector<Growing> growing_;
    /// Batches before this one may not grow across a gap.
    std::uint32_t first_joinable_ = 0;
    std::vector<Growing> sorting_;
    std::vector<Batch> batches_;
    std::vector<Draw> draws_;
    std::uint64_t index_count_ = 0;
};

}  // namespace leafbin
