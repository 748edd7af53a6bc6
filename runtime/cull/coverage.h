// A depth buffer with one bit for each pixel and two depths for each tile of 8x4 pixels, after Hasselgren, Andersson
// and Akenine-Moller, "Masked Software Occlusion Culling". Coverage is exact at pixel centres, and only depth is
// approximate. Depth is kept as *nearness*, which is larger for closer things (see projection.h).
//
//   . . . . # # # #     Every pixel of the tile is at least as near as `floor`.
//   . . . # # # # #     The pixels in `mask` (#) are also at least as near as `layer`.
//   . . # # # # # #     When the mask fills, the layer becomes the new floor.
//   . # # # # # # #
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "leafbin/math.h"

namespace leafbin {

struct Coverage {
    static constexpr int tile_width = 8;
    static constexpr int tile_height = 4;
    /// The arrays are this many elements longer than they need to be, so that a SIMD load may run past the end.
    static constexpr int padding = 16;

    int width = 0;
    int height = 0;
    int tiles_per_row = 0;
    /// For each tile, row by row. A floor is 0 while any pixel of its tile is uncovered.
    std::vector<float> floor;
    /// A mask has one byte for each row of its tile.
    std::vector<std::uint32_t> mask;
    std::vector<float> layer;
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
