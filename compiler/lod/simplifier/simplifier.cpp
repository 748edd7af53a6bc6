#include "compiler/lod/simplifier/simplifier.h"

#include "compiler/lod/simplifier/collapse.h"
#include "compiler/lod/simplifier/thinning.h"

namespace leafbin {
namespace {

// A step ends when a sweep collapses fewer than one point in this many.
constexpr std::uint32_t least_progress = 16;
constexpr int max_sweeps = 24;

}  // namespace

Simplifier::Simplifier(WorkingMesh mesh, std::span<const AttributeSet> shown,
                       const std::function<bool(std::uint32_t)>& is_locked)
    : surface_(std::move(mesh), shown, is_locked), waiting_(surface_.points.size()) {
    for (std::uint32_t p = 0; p < surface_.points.size(); ++p) {
        if (!surface_.points[p].is_locked) free_points_.push_back(p);
    }
}

void Simplifier::simplify_to(float error, const Box& bounds) {
    const auto sweep_until_done = [&](float limit) {
        for (int sweeps = 0; sweeps < max_sweeps && std::size_t{sweep(limit)} * least_progress > free_points_.size();)
            ++sweeps;
    };
    // The first step has no smaller one before it to take the cheapest collapses.
    if (sweep_count_ == 0) sweep_until_done(error * error / 10);
    sweep_until_done(error * error);
    thin_small_components(surface_, error, bounds);
}

// A point next to a collapse waits for the next sweep. That spreads the collapses evenly, where otherwise one point
// would sweep up a whole flat region into a fan.
std::uint32_t Simplifier::sweep(float limit) {
    ++sweep_count_;
    Collapser collapser(surface_);
    const std::size_t collapsed = std::erase_if(free_points_, [&](std::uint32_t point) {
        Waiting& own = waiting_[point];
        if (own.needs > limit || own.touched == sweep_count_) return false;
        if (const std::optional<float> needs = collapser.try_point(point, limit)) {
            own.needs = *needs;
            return false;
        }
        for (const auto& neighbour : collapser.neighbours()) waiting_[neighbour.second] = {0, sweep_count_};
        return true;
    });
    return static_cast<std::uint32_t>(collapsed);
}

}  // namespace leafbin
