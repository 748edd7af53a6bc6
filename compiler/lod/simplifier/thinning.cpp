// Small components are grouped into clusters by their material and their cell in a grid. Each cluster is then thinned
// by itself.
#include "compiler/lod/simplifier/thinning.h"

#include <cassert>
#include <tuple>

namespace leafbin {
namespace {

// A small component has less area than this, in multiples of the squared error.
constexpr float small_area = 1.5F;
// The diagonal of a small component's box is shorter than this, in multiples of the error. That spares long thin bars.
constexpr float small_length = 6;
// The side of a cell of the grid, in multiples of the error.
constexpr float cell_size = 8;
// A whole cluster is removed if it has less area than this, in multiples of the squared error.
constexpr float negligible_area = 1;
// The area that each survivor of a cluster should grow to, in multiples of the squared error.
constexpr float survivor_area = 2 * small_area;
// Enlarged components need new vertices, so a cluster is thinned only if it has this many for each that must stay.
constexpr std::uint32_t least_components_per_survivor = 3;
// A cluster is left as it is if its survivors would have to be scaled by more than this factor.
constexpr float max_scale = 3;

struct SmallComponent {
    /// The component's material, and the x, y and z of its cell.
    std::tuple<std::uint32_t, float, float, float> cluster;
    /// An index into Surface::components.
    std::uint32_t component = 0;
};

// What thinning knows of one component, and what it will do to it.
struct Outcome {
    /// The box is empty if the component has no triangles left.
    Box bounds;
    /// The material of the component's last triangle.
    std::uint32_t material = 0;
    /// The factor to scale the component by, about the centre of its box. Zero removes it.
    float scale = 1;
};

void thin_cluster(std::span<const SmallComponent> cluster, const Surface& surface, float error,
                  std::span<Outcome> outcomes) {
    float area = 0;
    for (const SmallComponent& small : cluster) area += surface.components[small.component].original_area;
    const bool is_negligible = area < negligible_area * error * error;
    const std::size_t kept =
        is_negligible ? 0 : static_cast<std::size_t>(std::ceil(area / (survivor_area * error * error)));
    if (kept * least_components_per_survivor > cluster.size()) return;
    // The list is divided into `kept` equal runs, and the component in the middle of each run survives.
    const auto survivor = [&](std::size_t k) { return cluster[(2 * k + 1) * cluster.size() / (2 * kept)].component; };
    float kept_area = 0;
    for (std::size_t k = 0; k < kept; ++k) kept_area += surface.components[survivor(k)].area;
    const bool can_cover_area = kept_area * max_scale * max_scale >= area;
    if (kept > 0 && !can_cover_area) return;
    for (const SmallComponent& small : cluster) outcomes[small.component].scale = 0;
    for (std::size_t k = 0; k < kept; ++k) {
        assert(outcomes[survivor(k)].scale == 0 && "a survivor that was chosen twice would cover too little");
        outcomes[survivor(k)].scale = std::sqrt(area / kept_area);
    }
}

void apply_outcomes(std::span<const Outcome> outcomes, const Box& bounds, Surface& surface) {
    for (std::uint32_t p = 0; p < surface.points.size(); ++p) {
        Surface::Point& point = surface.points[p];
        const Outcome& outcome = outcomes[point.component];
        if (outcome.scale == 1) continue;
        assert(!point.is_locked && "moving or removing a locked point would open a crack");
        const Vec3 center = outcome.bounds.center();
        const Vec3 scaled = center + (point.position - center) * outcome.scale;
        point.position = min_each(max_each(scaled, bounds.min), bounds.max);
        surface.for_corners_at(p, [&](std::uint32_t corner) {
            WorkingVertex& vertex = surface.mesh.vertices[surface.vertex_at(corner)];
            vertex.position = point.position;
            vertex.source = none;
            if (outcome.scale == 0) surface.remove(corner / 3);
        });
    }
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
        if (outcomes[k].scale == 1) continue;
        Surface::Component& component = surface.components[k];
        component.area *= outcomes[k].scale * outcomes[k].scale;
        component.original_area = component.area;
    }
}

// Returns an outcome for each component, which so far leaves it as it is.
std::vector<Outcome> measure_components(const Surface& surface) {
    std::vector<Outcome> outcomes(surface.components.size());
    for (std::uint32_t t = 0; t < surface.mesh.triangles.size(); ++t) {
        if (surface.is_removed(t)) continue;
        const std::uint32_t point = surface.corners[std::size_t{3} * t].point;
        Outcome& outcome = outcomes[surface.points[point].component];
        outcome.material = surface.mesh.triangles[t].material;
        for (std::uint32_t k = 0; k < 3; ++k) outcome.bounds.add(surface.position_at(3 * t + k));
    }
    return outcomes;
}

}  // namespace

void thin_small_components(Surface& surface, float error, const Box& bounds) {
    const auto may_be_small = [&](const Surface::Component& component) {
        return component.is_free && component.original_area > 0 && component.original_area < small_area * error * error;
    };
    if (std::ranges::none_of(surface.components, may_be_small)) return;
    std::vector<Outcome> outcomes = measure_components(surface);
    std::vector<SmallComponent> smalls;
    for (std::uint32_t k = 0; k < outcomes.size(); ++k) {
        const Box& box = outcomes[k].bounds;
        const bool is_small =
            may_be_small(surface.components[k]) && !box.empty() && diagonal_of(box) < small_length * error;
        if (!is_small) continue;
        const Vec3 cell = box.center() / (cell_size * error);
        smalls.push_back({.cluster = {outcomes[k].material, std::floor(cell.x), std::floor(cell.y), std::floor(cell.z)},
                          .component = k});
    }
    std::ranges::sort(smalls, {}, [](const SmallComponent& small) { return std::tie(small.cluster, small.component); });
    std::size_t first = 0;
    while (first < smalls.size()) {
        std::size_t end = first + 1;
        while (end < smalls.size() && smalls[end].cluster == smalls[first].cluster) ++end;
        thin_cluster(std::span(smalls).subspan(first, end - first), surface, error, outcomes);
        first = end;
    }
    apply_outcomes(outcomes, bounds, surface);
}

}  // namespace leafbin
