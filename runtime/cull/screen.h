// Things as the screen sees them. Positions are in pixels from the bottom left, and depth is *nearness*, which is
// larger for closer things (see projection.h).
#pragma once

#include <array>
#include <cstdint>

#include "leafbin/math.h"

namespace leafbin {

/// A point before it is divided by w. Every coordinate is linear in position.
struct ClipPoint {
    float x = 0, y = 0, w = 0, nearness = 0;
    /// Negative on the camera's side of the near plane.
    float past_near = 0;
};

/// Takes positions to ClipPoints.
struct ScreenMap {
    /// Positions are measured from this point near the camera, so that floats stay precise far from the origin.
    Vec3 anchor;
    /// One plane equation for each coordinate.
    Vec4 x, y, w, nearness, past_near;
    /// True if the picture is a mirror image, in which front faces wind clockwise.
    bool is_mirrored = false;
};

/// The bounding rectangle of something on the screen, in pixels.
struct ScreenRect {
    Vec2 low, high;
    /// The nearness of its nearest point. It is infinite for something that reaches the near plane, which is never
    /// hidden and whose `low` and `high` mean nothing.
    float nearness = infinity;
};

/// Triangles that reach further than this many pixels from the screen's corner are clipped, to keep their precision.
inline constexpr float guard_band = 16384;

/// A triangle that has been clipped, as the (x, y, nearness) of each corner of a convex polygon.
struct ClippedPolygon {
    std::array<Vec3, 8> corners;
    std::uint32_t count = 0;
};

/// Clips a triangle to the near plane and the guard band. The result is empty if it is off the screen.
ClippedPolygon clip_triangle(const std::array<ClipPoint, 3>& corners, Vec2 screen_size);

ScreenRect rect_around(const ScreenMap& map, const Box& box);

}  // namespace leafbin
