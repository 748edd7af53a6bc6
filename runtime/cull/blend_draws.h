// Far-to-near order changes material all the time, but it matters only between pieces that overlap on screen. So the
// pieces are dealt into layers, each drawn material by material: a piece goes in the first layer that puts it after
// everything before it in its columns of the screen.
#pragma once

#include "runtime/cull/blend_order.h"

namespace leafbin {

class BlendDraws {
public:
    explicit BlendDraws(const LevelData& level) : level_(level), first_of_material_(level.materials.size(), none) {}

    /// Adds to `draws`, which then point into this.
    void run(const BlendOrder& order, std::vector<Draw>& draws);

private:
    /// A layer in the high half and a material in the low one: draws go in this order.
    using Place = std::uint64_t;

    struct Run {
        Place place = 0;
        Slice batches;
        /// The run of the same material in the next layer that has one.
        std::uint32_t next = none;
    };

    std::uint32_t run_from(Place earliest, std::uint32_t material);

    const LevelData& level_;
    std::vector<std::uint32_t> first_of_material_;
    std::vector<std::uint32_t> run_of_piece_;
    std::vector<Run> runs_;
    std::vector<std::uint32_t> sorted_runs_;
    std::vector<Batch> batches_;
};

}  // namespace leafbin
