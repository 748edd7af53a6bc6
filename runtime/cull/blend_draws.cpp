#include "runtime/cull/blend_draws.h"

#include <numeric>
#include <utility>

namespace leafbin {
namespace {

constexpr int column_count = 256;

// Takes x from -1 to 1. The arguments of std::max are in the order that turns NaN into column 0.
int column_at(float x) {
    return static_cast<int>(std::min(std::max(0.0F, (x + 1) * (column_count * 0.5F)), column_count - 1.0F));
}

}  // namespace

// Returns the first run of this material that is not before `earliest`, and starts one if there is none. Using an
// existing run in a later layer saves a draw.
inline std::uint32_t BlendDraws::run_from(Place earliest, std::uint32_t material) {
    std::vector<std::uint32_t>& own = runs_of_material_[material];
    if (!own.empty() && runs_[own.back()].place >= earliest)
        return *std::ranges::lower_bound(own, earliest, {}, [&](std::uint32_t run) { return runs_[run].place; });
    own.push_back(count_of(runs_));
    const Place layer = (earliest >> 32U) + (material < static_cast<std::uint32_t>(earliest) ? 1 : 0);
    runs_.push_back({layer << 32U | material});
    return count_of(runs_) - 1;
}

void BlendDraws::run(const BlendOrder& order, std::vector<Draw>& draws) {
    const std::span<const SortedPiece> pieces = order.pieces();
    if (pieces.empty()) return;
    std::array<Place, column_count> latest{};
    runs_.clear();
    run_of_piece_.resize(pieces.size());
    for (std::size_t p = 0; p < pieces.size(); ++p) {
        const int left = column_at(pieces[p].span.left);
        const int right = column_at(pieces[p].span.right);
        // Most pieces are within three columns, which need no loop.
        const int middle = (left + right) / 2;
        const bool is_wide = right - left > 2;
        Place earliest = std::max({latest[left], latest[middle], latest[right]});
        for (int column = left; is_wide && column < right; ++column) earliest = std::max(earliest, latest[column]);
        Run& run = runs_[run_of_piece_[p] = run_from(earliest, level_.bins[pieces[p].bin].material)];
        latest[left] = latest[middle] = latest[right] = run.place;
        if (is_wide) std::fill(&latest[left], &latest[right], run.place);
        run.batches.count += pieces[p].batches.count;
    }

    sorted_runs_.resize(runs_.size());
    std::iota(sorted_runs_.begin(), sorted_runs_.end(), 0U);
    std::ranges::sort(sorted_runs_, {}, [&](std::uint32_t run) { return runs_[run].place; });
    batches_.resize(order.batches().size());
    std::uint32_t first = 0;
    for (const std::uint32_t index : sorted_runs_) {
        Run& run = runs_[index];
        run.batches.first = std::exchange(first, first + run.batches.count);
        draws.push_back({static_cast<std::uint32_t>(run.place), slice_of(batches_, run.batches)});
        runs_of_material_[draws.back().material].clear();
    }
    for (std::size_t p = 0; p < pieces.size(); ++p) {
        for (const Batch& batch : slice_of(order.batches(), pieces[p].batches))
            batches_[runs_[run_of_piece_[p]].batches.first++] = batch;
    }
}

}  // namespace leafbin
