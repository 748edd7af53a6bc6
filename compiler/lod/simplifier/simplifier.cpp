#include "compiler/lod/simplifier/simplifier.h"

#include <cassert>

#include "compiler/lod/simplifier/collapse.h"
#include "compiler/lod/simplifier/thinning.h"

namespace leafbin {
namespace {

// A step ends when a sweep makes no more than one collapse for this many remaining points.
constexpr std::uint32_t max_points_per_collapse = 16;
// A step also ends after this many sweeps, which bounds its time.
constexpr int max_sweeps = 24;
// The first step has no smaller step before it to make the cheapest collapses first. It therefore begins with sweeps
// whose squared error is this many times smaller.
constexpr float warm_up_divisor = 10;

}  // namespace

Simplifier::Simplifier(WorkingMesh mesh, std::span<const AttributeSet> shown,
                       const std::function<bool(std::uint32_t)>& is_locked)
    : surface_(std::move(mesh), shown, is_locked), retries_(surface_.points.size()) {
    for (std::uint32_t p = 0; p < surface_.points.size(); ++p) {
        if (!surface_.points[p].is_locked) free_points_.push_back(p);
    }
}

void Simplifier::simplify_to(float error, const Box& bounds) {
    assert(error * error != infinity && "a forbidden collapse has an infinite cost, which must be past the limit");
    if (sweep_count_ == 0) sweep_until_done(error * error / warm_up_divisor);
    sweep_until_done(error * error);
    thin_small_components(surface_, error, bounds);
}

void Simplifier::sweep_until_done(float limit) {
    for (int sweeps = 0; sweeps < max_sweeps; ++sweeps) {
        const std::size_t collapses = sweep(limit);
        if (collapses * max_points_per_collapse <= free_points_.size()) break;
    }
}

// A point next to a collapse waits for the next sweep. That spreads the collapses evenly, where otherwise one point
// would absorb a whole flat region and become the centre of a fan.
std::size_t Simplifier::sweep(float limit) {
    ++sweep_count_;
    Collapser collapser(surface_);
    const auto try_to_collapse = [&](std::uint32_t point) {
        Retry& retry = retries_[point];
        if (retry.least_limit > limit || retry.changed_in_sweep == sweep_count_) return false;
        const std::optional<float> least_limit = collapser.try_point(point, limit);
        if (least_limit) {
            retry.least_limit = *least_limit;
            return false;
        }
        for (const Collapser::Neighbour& neighbour : collapser.neighbours())
            retries_[neighbour.point] = {.least_limit = 0, .changed_in_sweep = sweep_count_};
        return true;
    };
    return std::erase_if(free_points_, try_to_collapse);
}

}  // namespace leafbin
