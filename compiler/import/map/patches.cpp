// Tessellates Bézier patches. A patch is a grid of biquadratic spans. A *band* is one row or one column of spans, and
// is cut into a number of steps that suits its most curved line. Bands that end in the same curve are joined, and take
// the most steps that any of them needs, so that no crack opens between them.
#include "compiler/import/map/patches.h"

#include <bit>

#include "compiler/support/disjoint_sets.h"

namespace leafbin {
namespace {

// Map units. The triangles may stray this far from the curved surface.
constexpr double allowed_distance = 0.75;
// Repeats of the texture. The texture may stray this far from its place on the curved surface.
constexpr double allowed_slide = 0.02;
// The most steps in one band.
constexpr std::uint32_t max_steps = 16;
static_assert(std::has_single_bit(max_steps), "steps_for() reaches it by doubling");
// Control points are compared on a grid with this many lines in a map unit, which hides an editor's rounding.
constexpr double edge_key_grid = 8;
// Square map units. A curve is straight if twice the area of its control triangle is no more than this.
constexpr double straight_curve_area = 0.01;

using Curve = std::array<PatchPoint, 3>;

// `axis` is 0 for a curve that runs along row `line`, and 1 for one that runs along column `line`.
Curve curve_of(const MapPatch& patch, std::size_t axis, std::uint32_t band, std::uint32_t line) {
    Curve curve;
    for (std::size_t k = 0; k < 3; ++k) {
        const std::size_t along = std::size_t{band} * 2 + k;
        const std::size_t column = axis == 0 ? along : line;
        const std::size_t row = axis == 0 ? line : along;
        assert(column < patch.width && row < patch.height);
        curve[k] = patch.points[column * patch.height + row];
    }
    return curve;
}

// A quadratic curve strays from its chord by a quarter of its second difference, and n steps divide that by n². The
// result is a power of two, so that an edge also meets one that covers half of it.
std::uint32_t steps_for(const Curve& curve) {
    const auto bend = [&](DVec3 PatchPoint::*field) {
        return length(curve[0].*field - curve[1].*field * 2 + curve[2].*field) / 4;
    };
    const double needed =
        std::max(bend(&PatchPoint::position) / allowed_distance, bend(&PatchPoint::uv) / allowed_slide);
    std::uint32_t steps = 1;
    while (steps < max_steps && steps * steps < needed) steps *= 2;
    return steps;
}

// A key that is the same for a curve and its reverse, and for curves that differ only by an editor's rounding.
std::array<double, 9> edge_key_of(const Curve& curve) {
    std::array<std::array<double, 3>, 3> points{};
    for (std::size_t k = 0; k < 3; ++k) {
        for (std::size_t axis = 0; axis < 3; ++axis)
            points[k][axis] = std::round(curve[k].position[axis] * edge_key_grid);
    }
    if (points[2] < points[0]) std::swap(points[0], points[2]);
    return std::bit_cast<std::array<double, 9>>(points);
}

PatchPoint point_on(const Curve& curve, double t) {
    // The ends are added first, so that the curve's reverse gives the same bits.
    const auto blend = [&](DVec3 PatchPoint::*field) {
        return curve[0].*field * ((1 - t) * (1 - t)) + curve[2].*field * (t * t) + curve[1].*field * (2 * t * (1 - t));
    };
    return {blend(&PatchPoint::position), blend(&PatchPoint::uv)};
}

// Replaces the control points of each row by points on its curves, and transposes the grid. Doing so twice tessellates
// the patch in both directions. `steps` starts with those of the bands along a row.
MapPatch divided(const MapPatch& patch, std::span<const std::uint32_t> steps) {
    assert(patch.width % 2 == 1 && steps.size() >= patch.width / 2);
    MapPatch result{.texture = patch.texture, .width = patch.height};
    for (std::uint32_t line = 0; line < patch.height; ++line) {
        result.points.push_back(patch.points[line]);
        for (std::uint32_t band = 0; band < patch.width / 2; ++band) {
            for (std::uint32_t step = 1; step <= steps[band]; ++step)
                result.points.push_back(
                    point_on(curve_of(patch, 0, band, line), static_cast<double>(step) / steps[band]));
        }
    }
    result.height = count_of(result.points) / result.width;
    return result;
}

}  // namespace

std::vector<MapPatch> tessellate(std::span<const MapPatch* const> patches) {
    std::size_t band_count = 0;
    for (const MapPatch* patch : patches) band_count += patch->width / 2 + patch->height / 2;
    DisjointSets joined(band_count);
    std::map<std::array<double, 9>, std::uint32_t> band_with_edge;
    std::vector<std::uint32_t> steps;
    const auto add_band = [&](const MapPatch& patch, std::size_t axis, std::uint32_t band) {
        const std::uint32_t lines = axis == 0 ? patch.height : patch.width;
        const std::uint32_t index = count_of(steps);
        std::uint32_t& most = steps.emplace_back(1);
        for (std::uint32_t line = 0; line < lines; ++line) {
            const Curve curve = curve_of(patch, axis, band, line);
            most = std::max(most, steps_for(curve));
            if (line != 0 && line + 1 != lines) continue;
            // A straight edge needs no care, because the repair of T-junctions closes it.
            const DVec3 bulge = cross(curve[1].position - curve[0].position, curve[2].position - curve[0].position);
            if (length(bulge) <= straight_curve_area) continue;
            const auto first_with_edge = band_with_edge.try_emplace(edge_key_of(curve), index).first;
            joined.join(index, first_with_edge->second);
        }
    };
    for (const MapPatch* patch : patches) {
        for (std::uint32_t band = 0; band < patch->width / 2; ++band) add_band(*patch, 0, band);
        for (std::uint32_t band = 0; band < patch->height / 2; ++band) add_band(*patch, 1, band);
    }
    for (std::uint32_t band = 0; band < steps.size(); ++band)
        steps[joined.find(band)] = std::max(steps[joined.find(band)], steps[band]);
    for (std::uint32_t band = 0; band < steps.size(); ++band) steps[band] = steps[joined.find(band)];

    std::vector<MapPatch> grids;
    std::span<const std::uint32_t> rest = steps;
    for (const MapPatch* patch : patches) {
        grids.push_back(divided(divided(*patch, rest), rest.subspan(patch->width / 2)));
        rest = rest.subspan(patch->width / 2 + patch->height / 2);
    }
    assert(rest.empty());
    return grids;
}

}  // namespace leafbin
