#include "runtime/cull/screen.h"

#include "runtime/math/geometry.h"

namespace leafbin {
namespace {

constexpr std::size_t clip_plane_count = 5;

// Positive when the point is inside the plane. Plane 0 is the near plane, and the others are the sides of a rectangle.
float inside_by(const ClipPoint& p, std::size_t plane, Vec2 low, Vec2 high) {
    switch (plane) {
        case 0: return p.past_near;
        case 1: return p.x - low.x * p.w;
        case 2: return high.x * p.w - p.x;
        case 3: return p.y - low.y * p.w;
        default: return high.y * p.w - p.y;
    }
}

// Returns the point where an edge crosses a plane. It is always measured from the end that is inside, so two triangles
// that share the edge get the same bits, and no crack opens between them.
ClipPoint crossing(const ClipPoint& in, float in_by, const ClipPoint& out, float out_by) {
    const float t = in_by / (in_by - out_by);
    const auto mix = [&](float ClipPoint::*c) { return in.*c + (out.*c - in.*c) * t; };
    return {mix(&ClipPoint::x), mix(&ClipPoint::y), mix(&ClipPoint::w), mix(&ClipPoint::nearness),
            mix(&ClipPoint::past_near)};
}

// Each plane adds at most one corner to a convex polygon.
using Polygon = std::array<ClipPoint, 3 + clip_plane_count>;
static_assert(std::tuple_size_v<Polygon> == std::tuple_size_v<decltype(ClippedPolygon::corners)>);

// This is Sutherland and Hodgman's method. Rounding can make a polygon that is not quite convex and would outgrow the
// array, so the result is cut short when the array is full.
std::size_t clip(Polygon& polygon, std::size_t count, std::size_t plane) {
    std::array<float, 3 + clip_plane_count> inside{};
    bool any_outside = false;
    for (std::size_t k = 0; k < count; ++k) {
        inside[k] = inside_by(polygon[k], plane, {-guard_band, -guard_band}, {guard_band, guard_band});
        any_outside |= inside[k] < 0;
    }
    if (!any_outside) return count;
    const Polygon from = polygon;
    std::size_t kept = 0;
    for (std::size_t a = 0; a < count; ++a) {
        const std::size_t b = a + 1 < count ? a + 1 : 0;
        if (inside[a] >= 0 && kept < polygon.size()) polygon[kept++] = from[a];
        if ((inside[a] >= 0) != (inside[b] >= 0) && kept < polygon.size())
            polygon[kept++] = inside[a] >= 0 ? crossing(from[a], inside[a], from[b], inside[b])
                                             : crossing(from[b], inside[b], from[a], inside[a]);
    }
    return kept;
}

}  // namespace

ClippedPolygon clip_triangle(const std::array<ClipPoint, 3>& corners, Vec2 screen_size) {
    for (std::size_t plane = 0; plane < clip_plane_count; ++plane) {
        const auto is_outside = [&](const ClipPoint& p) {
            return inside_by(p, plane, {-1, -1}, {screen_size.x + 1, screen_size.y + 1}) < 0;
        };
        if (std::ranges::all_of(corners, is_outside)) return {};
    }
    Polygon polygon{corners[0], corners[1], corners[2]};
    std::size_t count = 3;
    for (std::size_t plane = 0; plane < clip_plane_count; ++plane) count = clip(polygon, count, plane);
    ClippedPolygon clipped;
    for (const ClipPoint& p : std::span(polygon).first(count))
        clipped.corners[clipped.count++] = Vec3{p.x, p.y, p.nearness} * (1 / p.w);
    return clipped;
}

ScreenRect rect_around(const ScreenMap& map, const Box& box) {
    ScreenRect rect{{infinity, infinity}, {-infinity, -infinity}, 0};
    for (unsigned k = 0; k < 8; ++k) {
        const Vec3 p = box.corner(k) - map.anchor;
        const float scale = 1 / signed_distance(map.w, p);
        // An oblique near plane can have points behind the eye on its far side.
        if (!(scale > 0 && signed_distance(map.past_near, p) > 0)) return {};
        const Vec2 point{signed_distance(map.x, p) * scale, signed_distance(map.y, p) * scale};
        rect = {{std::min(rect.low.x, point.x), std::min(rect.low.y, point.y)},
                {std::max(rect.high.x, point.x), std::max(rect.high.y, point.y)},
                std::max(rect.nearness, signed_distance(map.nearness, p) * scale)};
    }
    return rect;
}

}  // namespace leafbin
