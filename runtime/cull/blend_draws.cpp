#include "runtime/cull/blend_draws.h"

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
inline BlendDraws::PlacedRun BlendDraws::run_from(Place earliest, std::uint32_t material) {
    std::vector<PlacedRun>& own = runs_of_material_[material];
    if (!own.empty() && own.back().place >= earliest) {
        // This binary search has no branch on what it compares, which could not be predicted.
        const PlacedRun* found = own.data();
        for (std::size_t count = own.size(); count > 1; count -= count / 2)
            found += count / 2 * static_cast<std::size_t>(found[count / 2 - 1].place < earliest);
        return *found;
    }
    const Place layer = (earliest >> 32U) + (material < static_cast<std::uint32_t>(earliest) ? 1 : 0);
    const PlacedRun run{layer << 32U | material, count_of(runs_)};
    own.push_back(run);
    runs_.push_back(run);
    return run;
}

void BlendDraws::run(const BlendOrder& order, std::vector<ViewDraw>& draws) {
    const std::span<const SortedPiece> pieces = order.pieces();
    if (pieces.empty()) return;
    std::array<Place, column_count> latest{};
    runs_.clear();
    batches_of_run_.assign(pieces.size(), {});
    run_of_piece_.resize(pieces.size());
    for (std::size_t p = 0; p < pieces.size(); ++p) {
        const int left = column_at(pieces[p].span.left);
        const int right = column_at(pieces[p].span.right);
        // Most pieces are within three columns, which need no loop.
        const int middle = (left + right) / 2;
        const bool is_wide = right - left > 2;
        Place earliest = std::max({latest[left], latest[middle], latest[right]});
        for (int column = left; is_wide && column < right; ++column) earliest = std::max(earliest, latest[column]);
        const PlacedRun run = run_from(earliest, level_.bins[pieces[p].bin].material);
        run_of_piece_[p] = run.index;
        latest[left] = latest[middle] = latest[right] = run.place;
        if (is_wide) std::fill(&latest[left], &latest[right], run.place);
        batches_of_run_[run.index].count += pieces[p].batches.count;
    }

    std::ranges::sort(runs_, {}, &PlacedRun::place);
    batches_.resize(order.batches().size());
    std::uint32_t first = 0;
    for (const PlacedRun& run : runs_) {
        Slice& own = batches_of_run_[run.index];
        own.first = std::exchange(first, first + own.count);
        draws.push_back({static_cast<std::uint32_t>(run.place), slice_of(batches_, own)});
        runs_of_material_[draws.back().material].clear();
    }
    for (std::size_t p = 0; p < pieces.size(); ++p) {
        for (const Batch& batch : slice_of(order.batches(), pieces[p].batches))
            batches_[batches_of_run_[run_of_piece_[p]].first++] = batch;
    }
}

}  // namespace leafbin
