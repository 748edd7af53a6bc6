#include "runtime/cull/blend_draws.h"

#include <algorithm>
#include <array>

namespace leafbin {
namespace {

// The screen is divided into this many columns. More would save a few draws, and cost wide pieces more time.
constexpr int column_count = 256;

// Takes x from -1 to 1. The arguments of std::max are in the order that turns NaN into column 0.
int column_at(float x) {
    return static_cast<int>(std::min(std::max(0.0F, (x + 1) * (column_count * 0.5F)), column_count - 1.0F));
}

}  // namespace

// Returns the first run of this material that is not before `earliest`, and starts one if there is none. Using an
// existing run in a later round saves a draw.
inline BlendDraws::PlacedRun BlendDraws::run_from(Place earliest, std::uint32_t material) {
    std::vector<PlacedRun>& own = runs_of_material_[material];
    if (!own.empty() && own.back().place >= earliest) {
        // This binary search has no branch on what it compares, which could not be predicted.
        const PlacedRun* found = own.data();
        std::uint32_t steps = 0;
        for (std::size_t count = own.size(); count > 1; count -= count / 2) {
            found += count / 2 * static_cast<std::size_t>(found[count / 2 - 1].place < earliest);
            ++steps;
        }
        search_steps_ += steps;
        assert(found->place >= earliest && (found == own.data() || found[-1].place < earliest));
        return *found;
    }
    // Materials are drawn in ascending order within a round, so a lower one has to wait for the next round.
    const auto earliest_material = static_cast<std::uint32_t>(earliest);
    const Place round = (earliest >> 32U) + (material < earliest_material ? 1 : 0);
    const PlacedRun run{round << 32U | material, count_of(runs_)};
    assert(run.place >= earliest && "a piece is never drawn before one that it may cover");
    own.push_back(run);
    runs_.push_back(run);
    return run;
}

void BlendDraws::run(const BlendOrder& order, std::vector<ViewDraw>& draws) {
    const std::span<const SortedPiece> pieces = order.pieces();
    search_steps_ = 0;
    if (pieces.empty()) return;
    // For each column, the place of the last piece that touches it.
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
        if (is_wide) {
            for (int column = left; column < right; ++column) earliest = std::max(earliest, latest[column]);
        }
        const PlacedRun run = run_from(earliest, level_.bins[pieces[p].bin].material);
        assert(run.index < runs_.size() && "the materials' lists hold no run from an earlier cull");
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
        own.first = first;
        first += own.count;
        const auto material = static_cast<std::uint32_t>(run.place);
        draws.push_back({.material = material, .batches = slice_of(batches_, own)});
        runs_of_material_[material].clear();
    }
    assert(first == batches_.size() && "each batch belongs to just one piece");
    for (std::size_t p = 0; p < pieces.size(); ++p) {
        // The draws have their spans, so the start of each run's slice can serve as the place to write its next batch.
        std::uint32_t& next = batches_of_run_[run_of_piece_[p]].first;
        for (const Batch& batch : slice_of(order.batches(), pieces[p].batches)) batches_[next++] = batch;
    }
}

}  // namespace leafbin
