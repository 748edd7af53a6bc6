#include "runtime/query/shapes.h"

#include <utility>

namespace leafbin {
namespace {

// When a point at `offset`, moving at `velocity`, comes within `radius` of zero from outside.
double time_to_reach(DVec3 offset, DVec3 velocity, double radius) {
    const double approach = -dot(offset, velocity);
    const double gap = length_squared(offset) - radius * radius;
    const double discriminant = approach * approach - length_squared(velocity) * gap;
    return approach > 0 && gap >= 0 && discriminant >= 0 ? gap / (approach + std::sqrt(discriminant)) : never;
}

bool is_over(DVec3 point, const Corners& corners, DVec3 normal) {
    for (std::size_t k = 0; k < 3; ++k) {
        const DVec3 from(corners[k]);
        if (dot(cross(DVec3(corners[(k + 1) % 3]) - from, point - from), normal) < 0) return false;
    }
    return true;
}

// The point of the segment from `a` to `b` that is closest to the line through `c` and `d`.
DVec3 closest_to_line(DVec3 a, DVec3 b, DVec3 c, DVec3 d) {
    const DVec3 across = cross(b - a, d - c);
    const double squared = length_squared(across);
    return a + (b - a) * (squared > 0 ? std::clamp(dot(cross(c - a, d - c), across) / squared, 0.0, 1.0) : 0);
}

// Calls visit(axis, least, most) for each unit axis that could separate a box from the triangle, with the span along it
// of the places where the box's centre would overlap. The triangle's own normal comes first.
template <class Visit>
void for_each_axis(DVec3 half_size, DVec3 center, const Corners& corners, Visit visit) {
    const std::array<DVec3, 3> c{DVec3(corners[0]) - center, DVec3(corners[1]) - center, DVec3(corners[2]) - center};
    const auto consider = [&](DVec3 direction) {
        const DVec3 axis = normalize(direction);
        const double reach = dot(half_size, {std::abs(axis.x), std::abs(axis.y), std::abs(axis.z)});
        const auto [least, most] = std::minmax({dot(c[0], axis), dot(c[1], axis), dot(c[2], axis)});
        if (axis != DVec3{}) visit(axis, least - reach, most + reach);
    };
    consider(doubled_normal(corners));
    for (const DVec3 side : {DVec3{1, 0, 0}, DVec3{0, 1, 0}, DVec3{0, 0, 1}}) {
        consider(side);
        for (std::size_t k = 0; k < 3; ++k) consider(cross(c[(k + 1) % 3] - c[k], side));
    }
}

}  // namespace

Gap SphereShape::gap(DVec3 center, const Corners& corners) const {
    const DVec3 point = closest_on_triangle(center, corners).position;
    return {length(center - point) - radius, normalize(center - point), point};
}

// A moving sphere first touches a triangle on its face, along an edge or at a corner. Those are the times at which its
// centre meets a plane, a cylinder or a sphere, and the earliest wins.
double SphereShape::time_of_contact(DVec3 center, DVec3 velocity, double /*limit*/, const Corners& corners) const {
    const DVec3 normal = normalize(doubled_normal(corners));
    const double height = dot(center - DVec3(corners[0]), normal);
    const double approach = dot(velocity, normal) * (height > 0 ? -1 : 1);
    if (approach > 0 && std::abs(height) >= radius) {
        const double t = (std::abs(height) - radius) / approach;
        if (is_over(center + velocity * t, corners, normal)) return t;
    }
    double first = never;
    for (std::size_t k = 0; k < 3; ++k) {
        const DVec3 corner(corners[k]);
        const DVec3 edge = DVec3(corners[(k + 1) % 3]) - corner;
        const DVec3 along = normalize(edge);
        const auto across = [&](DVec3 v) { return v - along * dot(v, along); };
        const double t = time_to_reach(across(center - corner), across(velocity), radius);
        const double reached = t != never ? dot(center + velocity * t - corner, along) : -1;
        first = std::min({first, time_to_reach(center - corner, velocity, radius),
                          reached >= 0 && reached <= length(edge) ? t : never});
    }
    return first;
}

Gap CapsuleShape::gap(DVec3 center, const Corners& corners) const {
    const DVec3 a = center - half_axis;
    const DVec3 b = center + half_axis;
    const DVec3 face = normalize(doubled_normal(corners));
    const double start = dot(a - DVec3(corners[0]), face);
    const double end = dot(b - DVec3(corners[0]), face);
    if (const DVec3 crossing = a + (b - a) * (start / (start - end));
        start * end < 0 && is_over(crossing, corners, face))
        return {-radius - std::min(std::abs(start), std::abs(end)), start + end >= 0 ? face : -face, crossing};
    // Otherwise the axis is nearest at one of its ends, or where it passes an edge.
    const SphereShape ball{radius};
    Gap least = std::ranges::min(ball.gap(a, corners), ball.gap(b, corners), {}, &Gap::width);
    for (std::size_t k = 0; k < 3; ++k) {
        const DVec3 from(corners[k]);
        const DVec3 to(corners[(k + 1) % 3]);
        const DVec3 on_edge = closest_to_line(from, to, a, b);
        const DVec3 away = a + (b - a) * closest_share(on_edge, a, b) - on_edge;
        if (length(away) - radius < least.width) least = {length(away) - radius, normalize(away), on_edge};
    }
    return least;
}

// The gap is a convex function of time, so Newton's method closes in on its first zero and never passes it. This is
// known as conservative advancement.
double CapsuleShape::time_of_contact(DVec3 center, DVec3 velocity, double limit, const Corners& corners) const {
    constexpr int most_steps = 64;
    double t = 0;
    for (int step = 0; step < most_steps; ++step) {
        const Gap now = gap(center + velocity * t, corners);
        const double approach = -dot(velocity, now.normal);
        if (step > 0 && now.width <= 1e-8 * (1 + radius)) break;
        if (approach <= 0) return never;
        // Stopping a hair short keeps the normal known, even for a capsule with no radius.
        t += std::max(now.width - 5e-9, 0.0) / approach;
        if (t > limit) return never;
    }
    return t;
}

Gap BoxShape::gap(DVec3 center, const Corners& corners) const {
    Gap widest{-never};
    // An edge's axis must be clearly better than the face's, or rounding would give a flat wall slanted normals.
    double handicap = 0;
    for_each_axis(half_size, center, corners, [&](DVec3 axis, double least, double most) {
        if (std::max(least, -most) - handicap > widest.width)
            widest = {std::max(least, -most), least > -most ? -axis : axis};
        handicap = 1e-9;
    });
    widest.point = DVec3(std::ranges::max(corners, {}, [&](Vec3 corner) { return dot(DVec3(corner), widest.normal); }));
    return widest;
}

// They touch from the last time that an axis stops separating them, unless another has started to by then.
double BoxShape::time_of_contact(DVec3 center, DVec3 velocity, double /*limit*/, const Corners& corners) const {
    double enter = 0;
    double exit = never;
    for_each_axis(half_size, center, corners, [&](DVec3 axis, double least, double most) {
        const double speed = dot(velocity, axis);
        if (speed == 0 && (least > 0 || most < 0)) exit = -1;
        if (speed == 0) return;
        enter = std::max(enter, (speed > 0 ? least : most) / speed);
        exit = std::min(exit, (speed > 0 ? most : least) / speed);
    });
    // A box with no thickness enters and leaves at one time, which rounding must not put out of order.
    return enter <= exit * (1 + 1e-12) ? enter : never;
}

DVec3 BoxShape::contact_point(DVec3 center, const Corners& corners, double tolerance) const {
    // Each face of the box adds at most one corner.
    std::array<DVec3, 9> polygon{DVec3(corners[0]), DVec3(corners[1]), DVec3(corners[2])};
    std::size_t count = 3;
    for (std::size_t face = 0; face < 6; ++face) {
        const std::size_t axis = face / 2;
        const auto depth = [&](DVec3 p) {
            return half_size[axis] + tolerance + (face % 2 == 0 ? 1 : -1) * (p[axis] - center[axis]);
        };
        const auto whole = polygon;
        for (std::size_t k = 0, before = std::exchange(count, 0); k < before; ++k) {
            const DVec3 a = whole[k];
            const DVec3 b = whole[(k + 1) % before];
            if (depth(a) >= 0 && count < polygon.size()) polygon[count++] = a;
            if ((depth(a) < 0) != (depth(b) < 0) && count < polygon.size())
                polygon[count++] = a + (b - a) * (depth(a) / (depth(a) - depth(b)));
        }
    }
    DVec3 sum;
    for (const DVec3 corner : std::span(polygon).first(count)) sum = sum + corner;
    return count > 0 ? sum / static_cast<double>(count) : closest_on_triangle(center, corners).position;
}

}  // namespace leafbin
