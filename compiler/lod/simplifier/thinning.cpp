// The method is from Cook, Halstead, Planck and Ryu, "Stochastic Simplification of Aggregate Detail".
#include "compiler/lod/simplifier/thinning.h"

namespace leafbin {
namespace {

// These are in multiples of the error, or of its square. A component is small if it is within both of the first two.
constexpr float small_area = 1.5F;
constexpr float small_length = 6;
// Small components are thinned among those in the same cube of this side, and all go if together they have less area
// than this.
constexpr float cell_size = 8;
constexpr float negligible_area = 1;
// Enlarged components need new vertices, so a cluster is thinned only when no more than one in this many need stay.
constexpr std::uint32_t least_thinning = 3;
constexpr float most_growth = 3;

struct SmallComponent {
    /// Its material, and its cube.
    std::tuple<std::uint32_t, float, float, float> cluster;
    std::uint32_t component = 0;
};

struct Outcome {
    Box bounds;
    std::uint32_t material = 0;
    /// What to scale it by, or 0 to remove it.
    float growth = 1;
};

void thin_cluster(std::span<const SmallComponent> cluster, const Surface& surface, float error,
                  std::span<Outcome> outcomes) {
    float area = 0;
    for (const SmallComponent& small : cluster) area += surface.components[small.component].original_area;
    const std::size_t kept = area < negligible_area * error * error
                                 ? 0
                                 : static_cast<std::size_t>(std::ceil(area / (2 * small_area * error * error)));
    if (kept * least_thinning > cluster.size()) return;
    const auto survivor = [&](std::size_t k) { return cluster[(2 * k + 1) * cluster.size() / (2 * kept)].component; };
    float kept_area = 0;
    for (std::size_t k = 0; k < kept; ++k) kept_area += surface.components[survivor(k)].area;
    if (kept > 0 && !(kept_area * most_growth * most_growth >= area)) return;
    for (const SmallComponent& small : cluster) outcomes[small.component].growth = 0;
    for (std::size_t k = 0; k < kept; ++k) outcomes[survivor(k)].growth = std::sqrt(area / kept_area);
}

void carry_out(std::span<const Outcome> outcomes, const Box& bounds, Surface& surface) {
    for (std::uint32_t p = 0; p < surface.points.size(); ++p) {
        Surface::Point& point = surface.points[p];
        const Outcome& outcome = outcomes[point.component];
        if (outcome.growth == 1) continue;
        const Vec3 center = outcome.bounds.center();
        point.position =
            min_each(max_each(center + (point.position - center) * outcome.growth, bounds.min), bounds.max);
        surface.for_corners_at(p, [&](std::uint32_t corner) {
            WorkingVertex& vertex = surface.mesh.vertices[surface.vertex_at(corner)];
            vertex.position = point.position;
            vertex.source = none;
            if (outcome.growth == 0) surface.remove(corner / 3);
        });
    }
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
        Surface::Component& component = surface.components[k];
        if (outcomes[k].growth != 1)
            component.original_area = component.area *= outcomes[k].growth * outcomes[k].growth;
    }
}

}  // namespace

void thin_small_components(Surface& surface, float error, const Box& bounds) {
    const auto may_be_small = [&](const Surface::Component& component) {
        return component.is_free && component.original_area > 0 && component.original_area < small_area * error * error;
    };
    if (std::ranges::none_of(surface.components, may_be_small)) return;
    std::vector<Outcome> outcomes(surface.components.size());
    for (std::uint32_t t = 0; t < surface.mesh.triangles.size(); ++t) {
        if (surface.is_removed(t)) continue;
        Outcome& outcome = outcomes[surface.points[surface.corners[std::size_t{3} * t].point].component];
        outcome.material = surface.mesh.triangles[t].material;
        for (std::uint32_t k = 0; k < 3; ++k) outcome.bounds.add(surface.position_at(3 * t + k));
    }
    std::vector<SmallComponent> smalls;
    for (std::uint32_t k = 0; k < outcomes.size(); ++k) {
        if (!may_be_small(surface.components[k]) || outcomes[k].bounds.empty() ||
            !(diagonal_of(outcomes[k].bounds) < small_length * error))
            continue;
        const Vec3 cell = outcomes[k].bounds.center() / (cell_size * error);
        smalls.push_back({{outcomes[k].material, std::floor(cell.x), std::floor(cell.y), std::floor(cell.z)}, k});
    }
    std::ranges::sort(smalls, {}, [](const SmallComponent& small) { return std::tie(small.cluster, small.component); });
    for (std::size_t first = 0, end = 0; first < smalls.size(); first = end) {
        while (end < smalls.size() && smalls[end].cluster == smalls[first].cluster) ++end;
        thin_cluster(std::span(smalls).subspan(first, end - first), surface, error, outcomes);
    }
    carry_out(outcomes, bounds, surface);
}

}  // namespace leafbin
