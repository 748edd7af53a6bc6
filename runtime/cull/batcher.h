// Turns the subtrees that the tree walk selected into few draws. Each subtree has one batch in each bin that it
// touches. Batches that follow each other in a bin are joined, and the results are grouped by material.
//
//   bin:        [ leaf 0 | leaf 1 | leaf 2 | leaf 3 | leaf 4 ]
//   selected:     yes      yes      no       yes      yes
//   batches:    [-----------------]        [-----------------]
#pragma once

#include <tuple>
#include <vector>

#include "runtime/cull/tree_walk.h"
#include "runtime/level/material_maps.h"

namespace leafbin {

/// A sort key that puts materials next to each other when switching between them is cheap. It compares the alpha mode
/// first, then the shader, and then the textures.
inline auto state_key(const Material& m) {
    unsigned shader = m.unlit ? 1 : 0;
    for (const TextureMap* map : maps_of(m)) shader = shader * 2 + (map->texture != none ? 1 : 0);
    return std::tuple(m.alpha, shader, m.maps[0].texture, m.maps[1].texture, m.maps[2].texture, m.maps[3].texture,
                      m.two_sided);
}

class Batcher {
public:
    explicit Batcher(const LevelData& level);

    /// The selections must be in the order of their leaves, and `trimmed` is the list that Selection::trimmed is a
    /// slice of. `join_gap` is in triangles. `merge` is false only in the benchmark.
    void run(std::span<const Selection> selections, std::span<const Batch> trimmed, std::uint32_t join_gap, bool merge);

    std::span<const Batch> batches() const { return batches_; }
    std::span<const Batch> batches(std::uint32_t material) const;
    /// One draw for each visible material, in the order of state_key().
    std::span<const Draw> draws() const { return draws_; }
    /// A material's *rank* is its place in the order of state_key().
    std::uint32_t rank_of(std::uint32_t material) const { return materials_[material].rank; }
    std::uint64_t triangle_count() const { return index_count_ / 3; }

private:
    /// A batch that later selections may still extend.
    struct Growing {
        Batch batch;
        /// The least Selection::distance of the selections that the batch holds.
        float distance;
        /// The index into `growing_` of the next batch of the same material, or `none`.
        std::uint32_t next;
    };
    struct MaterialState {
        std::uint32_t rank = 0;
        /// The head of the material's linked list in `growing_`. It means nothing while `last` is `none`.
        std::uint32_t first = none;
        /// The tail of the list. It is `none` between runs.
        std::uint32_t last = none;
        /// False for a collision-only material, and in a level without render data.
        bool drawn = true;
        bool blended = false;
        std::span<const Batch> batches;
    };

    void add(const Batch& batch, float distance, std::uint32_t gap_indices, bool merge);
    void group_by_material();

    const LevelData& level_;
    std::vector<MaterialState> materials_;
    std::vector<std::uint32_t> material_of_rank_;
    /// A bit is set for each rank that has a batch.
    std::vector<std::uint64_t> visible_ranks_;
    std::vector<Growing> growing_;
    /// Entries of `growing_` before this index may not grow across a gap, because a simplified subtree follows them.
    std::uint32_t first_joinable_ = 0;
    /// Scratch space for sorting one material's batches.
    std::vector<Growing> sorting_;
    std::vector<Batch> batches_;
    std::vector<Draw> draws_;
    std::uint64_t index_count_ = 0;
};

}  // namespace leafbin
