// Polygons are clipped against the near plane and the sides of the screen, and then projected. An occluder is drawn
// into the coverage buffer. A box is first tested as its bounding rectangle, which is quick, and if that does not prove
// it hidden, as the faces that it turns to the camera.
#include "runtime/cull/occlusion_buffer.h"

#include "schemas/records.h"

namespace leafbin {
namespace {

constexpr std::size_t clip_plane_count = 5;
constexpr std::size_t max_clipped_corners = max_occluder_corners + clip_plane_count;
using ClipPolygon = std::array<ClipPoint, max_clipped_corners>;

// Two depths count as equal if they differ by less than this fraction. Otherwise rounding would let a wall hide its own
// leaf, or a decal that lies on it.
constexpr float depth_slack = 1.0F / 2048;

// Positive when the point is inside the plane. Plane 0 is the near plane, and the others are the sides.
float inside_by(const ClipPoint& p, std::size_t plane) {
    // The side planes are a little outside the screen, so that the edges that clipping makes cross no pixel centre.
    const float edge = p.w * 1.01F;
    switch (plane) {
        case 0: return p.past_near;
        case 1: return edge + p.x;
        case 2: return edge - p.x;
        case 3: return edge + p.y;
        default: return edge - p.y;
    }
}

unsigned outside_planes(const ClipPoint& point) {
    unsigned bits = 0;
    for (std::size_t plane = 0; plane < clip_plane_count; ++plane)
        bits |= (inside_by(point, plane) < 0 ? 1U : 0U) << plane;
    return bits;
}

ClipPoint crossing(const ClipPoint& in, const ClipPoint& out, std::size_t plane) {
    const float t = inside_by(in, plane) / (inside_by(in, plane) - inside_by(out, plane));
    const auto mix = [&](float ClipPoint::*c) { return in.*c + (out.*c - in.*c) * t; };
    return {mix(&ClipPoint::x), mix(&ClipPoint::y), mix(&ClipPoint::w), mix(&ClipPoint::nearness),
            mix(&ClipPoint::past_near)};
}

// Clips a polygon against one plane by Sutherland and Hodgman's method. A damaged level can hold a polygon that is not
// convex and would outgrow the array, so the result is cut short when the array is full.
std::span<const ClipPoint> clip(std::span<const ClipPoint> from, std::size_t plane, ClipPolygon& to) {
    std::size_t count = 0;
    for (std::size_t k = 0; k < from.size() && count + 2 <= to.size(); ++k) {
        const ClipPoint& a = from[k];
        const ClipPoint& b = from[k + 1 < from.size() ? k + 1 : 0];
        const bool a_inside = inside_by(a, plane) >= 0;
        if (a_inside) to[count++] = a;
        if (a_inside != (inside_by(b, plane) >= 0))
            to[count++] = a_inside ? crossing(a, b, plane) : crossing(b, a, plane);
    }
    return std::span(to).first(count);
}

}  // namespace

void OcclusionBuffer::begin(std::uint32_t width, std::uint32_t height) {
    occluder_count_ = 0;
    coverage_.width = static_cast<int>(width);
    coverage_.height = static_cast<int>(height);
    half_size_ = {static_cast<float>(width) / 2, static_cast<float>(height) / 2};
    empty_ = true;
}

void OcclusionBuffer::clear() {
    coverage_.tiles_per_row = (coverage_.width + Coverage::tile_width - 1) / Coverage::tile_width;
    const int rows = (coverage_.height + Coverage::tile_height - 1) / Coverage::tile_height;
    const int tiles = rows * coverage_.tiles_per_row + Coverage::padding;
    coverage_.floor.assign(tiles, 0);
    coverage_.mask.assign(tiles, 0);
    coverage_.layer.assign(tiles, 0);
    empty_ = false;
}

Vec2 OcclusionBuffer::to_screen(const ClipPoint& point) const {
    const float scale = 1 / point.w;
    return {(point.x * scale + 1) * half_size_.x, (point.y * scale + 1) * half_size_.y};
}

template <class Use>
bool OcclusionBuffer::project(std::span<const ClipPoint> corners, Vec3 nearness, float bias, Use use) const {
    unsigned outside_any = 0;
    unsigned outside_all = ~0U;
    for (const ClipPoint& corner : corners) {
        outside_any |= outside_planes(corner);
        outside_all &= outside_planes(corner);
    }
    if (outside_all != 0) return false;
    std::array<ClipPolygon, 2> scratch;
    for (std::size_t plane = 0, turn = 0; plane < clip_plane_count; ++plane) {
        if (((outside_any >> plane) & 1U) != 0) corners = clip(corners, plane, scratch[turn++ % 2]);
    }
    if (corners.size() < 3) return false;

    std::array<Vec2, max_clipped_corners> on_screen;
    ScreenPolygon polygon{std::span(on_screen).first(corners.size()), {}, infinity, 0};
    for (std::size_t k = 0; k < corners.size(); ++k) {
        on_screen[k] = to_screen(corners[k]);
        polygon.farthest = std::min(polygon.farthest, corners[k].nearness / corners[k].w * bias);
        polygon.nearest = std::max(polygon.nearest, corners[k].nearness / corners[k].w * bias);
    }
    polygon.slope =
        Vec3{nearness.x / half_size_.x, nearness.y / half_size_.y, nearness.z - nearness.x - nearness.y} * bias;
    // When the polygon is seen edge on, its slope is mostly rounding error. The depth of its corners is used instead.
    if (!(largest(abs_each(polygon.slope)) < polygon.nearest * 1000)) {
        polygon.slope = {0, 0, bias > 1 ? polygon.nearest : polygon.farthest};
    }
    return use(polygon);
}

void OcclusionBuffer::add_occluder(const Projection& projection, std::span<const Vec3> corners, Vec3 normal) {
    assert(corners.size() >= 3 && corners.size() <= max_occluder_corners);
    std::array<ClipPoint, max_occluder_corners> clipped;
    for (std::size_t k = 0; k < corners.size(); ++k) clipped[k] = projection.to_clip(corners[k]);
    project(std::span(clipped).first(corners.size()), projection.nearness_over(normal, corners[0]), 1 - depth_slack,
            [&](const ScreenPolygon& polygon) {
                if (empty_) clear();
                ++occluder_count_;
                cover_polygon(coverage_, polygon);
                return true;
            });
}

bool OcclusionBuffer::hides(const Projection& projection, const Box& box) const {
    if (empty_ || !projection.invertible()) return false;
    std::array<ClipPoint, 8> corners;
    bool crosses_near = false;
    Vec2 low{infinity, infinity};
    Vec2 high{-infinity, -infinity};
    float nearest = 0;
    for (unsigned k = 0; k < 8; ++k) {
        corners[k] = projection.to_clip(box.corner(k));
        // An oblique near plane can have points behind the eye on its far side.
        crosses_near |= !(corners[k].w > 0 && corners[k].past_near > 0 && corners[k].past_near < infinity);
        const Vec2 point = to_screen(corners[k]);
        low = {std::min(low.x, point.x), std::min(low.y, point.y)};
        high = {std::max(high.x, point.x), std::max(high.y, point.y)};
        nearest = std::max(nearest, corners[k].nearness / corners[k].w);
    }
    if (crosses_near) return false;
    if (rectangle_is_hidden(coverage_, low, high, nearest * (1 + depth_slack))) return true;

    for (unsigned axis = 0; axis < 3; ++axis) {
        Vec3 normal;
        normal[axis] = 1;
        const bool sees_high = projection.facing(normal, box.max) >= 0;
        if (!sees_high && projection.facing(normal, box.min) > 0) continue;
        const unsigned base = sees_high ? 1U << axis : 0;
        const unsigned u = 1U << ((axis + 1) % 3);
        const unsigned v = 1U << ((axis + 2) % 3);
        const std::array face{corners[base], corners[base | u], corners[base | u | v], corners[base | v]};
        if (project(face, projection.nearness_over(normal, box.corner(base)), 1 + depth_slack,
                    [&](const ScreenPolygon& polygon) { return polygon_shows(coverage_, polygon); })) {
            return false;
        }
    }
    return true;
}

float OcclusionBuffer::nearness_at(int x, int y) const {
    assert(x >= 0 && x < coverage_.width && y >= 0 && y < coverage_.height);
    if (empty_) return 0;
    const int tile = y / Coverage::tile_height * coverage_.tiles_per_row + x / Coverage::tile_width;
    const int bit = y % Coverage::tile_height * Coverage::tile_width + x % Coverage::tile_width;
    const bool in_layer = ((coverage_.mask[tile] >> bit) & 1U) != 0;
    return std::max(coverage_.floor[tile], in_layer ? coverage_.layer[tile] : 0);
}

}  // namespace leafbin
