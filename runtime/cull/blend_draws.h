// Regroups sorted blended pieces into few draws.
//
// In strict far-to-near order the material changes all the time, and each change is a draw. But order matters only
// between pieces that overlap on screen. So the screen is divided into columns, and the pieces are dealt into rounds
// that are each drawn material by material. A piece goes in the first round that puts it after every earlier piece in
// its columns.
#pragma once

#include "runtime/cull/blend_order.h"

namespace leafbin {

class BlendDraws {
public:
    explicit BlendDraws(const LevelData& level) : level_(level), runs_of_material_(level.materials.size()) {}

    /// Appends to `draws`. The new entries point into this object, and last until the next run().
    void run(const BlendOrder& order, std::vector<ViewDraw>& draws);
    /// How many runs the last run() looked at to place its pieces. Tests read it to check how the work grows.
    std::uint64_t search_steps() const { return search_steps_; }

private:
    /// Where a draw comes in the frame. The round is in the high 32 bits and the material in the low ones.
    using Place = std::uint64_t;

    /// A run is the pieces of one material in one round, which become one draw.
    struct PlacedRun {
        Place place = 0;
        /// An index into `batches_of_run_`.
        std::uint32_t index = 0;
    };

    PlacedRun run_from(Place earliest, std::uint32_t material);

    const LevelData& level_;
    /// For each material, its runs in the order of their rounds.
    std::vector<std::vector<PlacedRun>> runs_of_material_;
    std::vector<std::uint32_t> run_of_piece_;
    std::vector<PlacedRun> runs_;
    /// For each run, its slice of `batches_`.
    std::vector<Slice> batches_of_run_;
    std::vector<Batch> batches_;
    std::uint64_t search_steps_ = 0;
};

}  // namespace leafbin
