// A depth buffer with one bit a pixel and two depths a tile, after Hasselgren, Andersson and Akenine-Moller,
// "Masked Software Occlusion Culling". Coverage is exact at pixel centres; only depth is approximate.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "leafbin/math.h"

namespace leafbin {

struct Coverage {
    static constexpr int tile_width = 8;
    static constexpr int tile_height = 4;
    /// Arrays run this many elements past their end, for whole vectors.
    static constexpr int padding = 16;

    int width = 0;
    int height = 0;
    int tiles_per_row = 0;
    /// Every pixel of a tile is at least this near; 0 while any is uncovered.
    std::vector<float> floor;
    /// The pixels in `mask`, a byte a row, are at least as near as `layer`.
    std::vector<std::uint32_t> mask;
    std::vector<float> layer;
    /// Scratch: the current polygon's extent on each pixel row.
    mutable std::vector<float> left;
    mutable std::vector<float> right;
};

/// A flat convex polygon in pixels.
struct ScreenPolygon {
    std::span<const Vec2> corners;
    /// nearness = x * slope.x + y * slope.y + slope.z, and stays between the next two.
    Vec3 slope;
    float farthest = 0;
    float nearest = 0;
};

/// Covers the pixels whose centres are inside the polygon.
void cover_polygon(Coverage& coverage, const ScreenPolygon& polygon);
/// True if any pixel within a pixel of the polygon is not covered by something nearer.
bool polygon_shows(const Coverage& coverage, const ScreenPolygon& polygon);
/// True if every tile under the rectangle is wholly nearer than `nearness`.
bool rectangle_is_hidden(const Coverage& coverage, Vec2 low, Vec2 high, float nearness);

}  // namespace leafbin
