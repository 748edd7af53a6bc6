// Plane geometry for charts: finding overlaps on a hashed grid, choosing a rotation, and snapping to texels.
#include "compiler/light/flat_charts.h"

#include <unordered_map>

#include "runtime/level/attributes.h"

namespace leafbin {
namespace {

// Overlaps are looked for on a grid whose cells are this many texels wide.
constexpr float cell_side = 3;
// Two points in one cell overlap if they are more than this many texels apart in space, which no slope or stretch of a
// chart would explain.
constexpr float farthest_in_cell = 3.5F * cell_side;
// The edges of this many triangles are tried as the chart's horizontal.
constexpr std::size_t triangles_tried = 4;
// A rotation is taken only if it shrinks the chart's rectangle to less than this share, so rounding decides no tie.
constexpr float worthwhile_shrink = 0.98F;
// A chart may be squeezed by up to this many texels, if that saves a row or a column.
constexpr float max_squeeze = 0.25F;
// Stands in for a length of zero that would be divided by.
constexpr float least_divisor = 1e-20F;

// The bounds of the triangles, in a frame whose x axis is the unit vector `axis`.
Box bounds_along(std::span<const FlatTriangle> triangles, Vec2 axis) {
    Box bounds;
    for (const FlatTriangle& triangle : triangles) {
        for (const Vec2 p : triangle) bounds.add(Vec3{p.x * axis.x + p.y * axis.y, p.y * axis.x - p.x * axis.y, 0});
    }
    return bounds;
}

// Calls visit(cell, position) for each cell that the triangle is in or close to.
template <class Visit>
void for_cells_near(const FlatTriangle& flat, const Corners& corners, Visit visit) {
    const Box bounds = bounds_along({&flat, 1}, {1, 0}).grown(1);
    const auto cell_at = [](float at) { return static_cast<std::int32_t>(std::floor(at / cell_side)); };
    for (std::int32_t y = cell_at(bounds.min.y); y <= cell_at(bounds.max.y); ++y) {
        for (std::int32_t x = cell_at(bounds.min.x); x <= cell_at(bounds.max.x); ++x) {
            const FlatPoint near = nearest_in(
                flat, {(static_cast<float>(x) + 0.5F) * cell_side, (static_cast<float>(y) + 0.5F) * cell_side});
            if (near.squared_distance < cell_side * cell_side)
                visit(std::int64_t{y} * (1LL << 32U) + x,
                      corners[0] * near.weights.x + corners[1] * near.weights.y + corners[2] * near.weights.z);
        }
    }
}

}  // namespace

FlatPoint nearest_in(const FlatTriangle& triangle, Vec2 point) {
    const auto from_point = [&](std::size_t k) {
        return Vec3{triangle[k % 3].x - point.x, triangle[k % 3].y - point.y, 0};
    };
    const Vec3 areas{cross(from_point(1), from_point(2)).z, cross(from_point(2), from_point(0)).z,
                     cross(from_point(0), from_point(1)).z};
    const float whole = areas.x + areas.y + areas.z;
    if (whole != 0 && std::min({areas.x * whole, areas.y * whole, areas.z * whole}) >= 0) return {areas / whole, 0};
    FlatPoint nearest;
    for (std::size_t k = 0; k < 3; ++k) {
        const Vec3 edge = from_point(k + 1) - from_point(k);
        const float share =
            std::clamp(-dot(from_point(k), edge) / std::max(length_squared(edge), least_divisor), 0.0F, 1.0F);
        const float squared = length_squared(from_point(k) + edge * share);
        if (squared >= nearest.squared_distance) continue;
        nearest = {{}, squared};
        nearest.weights[k] = 1 - share;
        nearest.weights[(k + 1) % 3] = share;
    }
    return nearest;
}

std::vector<std::uint32_t> remove_overlaps(Chart& chart, const Soup& soup) {
    assert(chart.corners.size() == chart.triangles.size());
    std::vector<std::uint32_t> removed;
    std::unordered_map<std::int64_t, Vec3> cells;
    std::vector<std::pair<std::int64_t, Vec3>> own;
    std::size_t kept = 0;
    for (std::size_t k = 0; k < chart.triangles.size(); ++k) {
        own.clear();
        for_cells_near(chart.corners[k], soup.corners(soup.triangles[chart.triangles[k]]),
                       [&](std::int64_t cell, Vec3 position) { own.emplace_back(cell, position); });
        const bool overlaps = std::ranges::any_of(own, [&](const auto& entry) {
            const auto earlier = cells.find(entry.first);
            return earlier != cells.end() &&
                   length(earlier->second - entry.second) > farthest_in_cell * chart.texel_size;
        });
        if (overlaps) {
            removed.push_back(chart.triangles[k]);
            continue;
        }
        cells.insert(own.begin(), own.end());
        chart.triangles[kept] = chart.triangles[k];
        chart.corners[kept] = chart.corners[k];
        ++kept;
    }
    chart.triangles.resize(kept);
    chart.corners.resize(kept);
    return removed;
}

Vec2 straighten(Chart& chart) {
    Vec2 best{1, 0};
    Box bounds = bounds_along(chart.corners, best);
    const auto texels_in = [](const Box& box) { return (box.size().x + 1) * (box.size().y + 1); };
    for (const FlatTriangle& triangle :
         std::span(chart.corners).first(std::min(chart.corners.size(), triangles_tried))) {
        for (std::size_t k = 0; k < 3; ++k) {
            const Vec3 edge =
                normalize(Vec3{triangle[(k + 1) % 3].x - triangle[k].x, triangle[(k + 1) % 3].y - triangle[k].y, 0});
            const Box turned = bounds_along(chart.corners, {edge.x, edge.y});
            if (edge != Vec3{} && texels_in(turned) < worthwhile_shrink * texels_in(bounds)) {
                best = {edge.x, edge.y};
                bounds = turned;
            }
        }
    }
    if (bounds.size().y > bounds.size().x) best = {-best.y, best.x};
    bounds = bounds_along(chart.corners, best);
    for (FlatTriangle& triangle : chart.corners) {
        for (Vec2& p : triangle)
            p = {p.x * best.x + p.y * best.y - bounds.min.x, p.y * best.x - p.x * best.y - bounds.min.y};
    }
    return {bounds.size().x, bounds.size().y};
}

void fit_to_texels(Chart& chart, Vec2 size, std::uint32_t gutter, std::uint32_t max_side) {
    // Only the width is checked against max_side, so the chart must have been straightened.
    assert(!(size.y > size.x));
    assert(max_side > 2 * gutter + 2);
    constexpr float steps = kind::LightmapCoord::steps_per_texel;
    const float coarsening = std::max(size.x / static_cast<float>(max_side - 2 * gutter - 2), 1.0F);
    chart.texel_size *= coarsening;
    // Fits the chart along one axis, and returns the number of texels that it takes.
    const auto fit_along = [&](float Vec2::*axis) {
        const float span = std::max(std::ceil(size.*axis / coarsening - max_squeeze), 1.0F);
        const float first_center = static_cast<float>(gutter) + 0.5F;
        for (FlatTriangle& triangle : chart.corners) {
            for (Vec2& p : triangle) {
                // One step is kept clear at each end, so that a GPU's rounding cannot bring in the next chart.
                const float share = p.*axis / std::max(size.*axis, least_divisor);
                p.*axis = first_center + (1 + std::round(share * (span * steps - 2))) / steps;
            }
        }
        return static_cast<std::uint32_t>(span) + 1 + 2 * gutter;
    };
    chart.width = fit_along(&Vec2::x);
    chart.height = fit_along(&Vec2::y);
    assert(chart.width <= max_side && chart.height <= max_side);
}

}  // namespace leafbin
