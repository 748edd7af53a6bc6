// Distances and times of contact between a convex shape and one triangle. A sphere is solved in closed form, a capsule
// by conservative advancement, and a box by the separating axis theorem.
#include "runtime/query/shapes.h"

#include <cassert>

namespace leafbin {
namespace {

// The time at which a point at `offset`, moving at `velocity`, comes within `radius` of zero from outside. It is the
// lower root of a quadratic, in the form that avoids cancellation.
double time_to_reach(DVec3 offset, DVec3 velocity, double radius) {
    const double approach = -dot(offset, velocity);
    const double gap = length_squared(offset) - radius * radius;
    const double discriminant = approach * approach - length_squared(velocity) * gap;
    return approach > 0 && gap >= 0 && discriminant >= 0 ? gap / (approach + std::sqrt(discriminant)) : never;
}

// True if the point, projected along the triangle's normal, falls inside the triangle.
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

// Calls visit(axis, least, most) for each unit axis that could separate a box from the triangle. The two overlap along
// the axis if the box moves along it by between `least` and `most`. The triangle's own normal comes first.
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
    return {.width = length(center - point) - radius, .normal = normalize(center - point), .point = point};
}

// A moving sphere first touches a triangle on its face, along an edge or at a corner. Those are the times at which its
// centre meets a plane, a cylinder or a sphere, and the earliest wins.
double SphereShape::time_of_contact(DVec3 center, DVec3 velocity, double /*limit*/, const Corners& corners) const {
    assert(radius > 0 && "a point could pass between two triangles here, so it needs the watertight ray test");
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
        first = std::min(first, time_to_reach(center - corner, velocity, radius));
        const double at_cylinder = time_to_reach(across(center - corner), across(velocity), radius);
        if (at_cylinder == never) continue;
        const double reached = dot(center + velocity * at_cylinder - corner, along);
        if (reached >= 0 && reached <= length(edge)) first = std::min(first, at_cylinder);
    }
    return first;
}

Gap CapsuleShape::gap(DVec3 center, const Corners& corners) const {
    const DVec3 a = center - half_axis;
    const DVec3 b = center + half_axis;
    const DVec3 face = normalize(doubled_normal(corners));
    const double start = dot(a - DVec3(corners[0]), face);
    const double end = dot(b - DVec3(corners[0]), face);
    if (start * end < 0) {
        // If the axis pierces the triangle, the capsule gets clear soonest by pulling its shorter end back through.
        const DVec3 crossing = a + (b - a) * (start / (start - end));
        if (is_over(crossing, corners, face))
            return {.width = -radius - std::min(std::abs(start), std::abs(end)),
                    .normal = start + end >= 0 ? face : -face,
                    .point = crossing};
    }
    // Otherwise the axis is nearest at one of its ends, or where it passes an edge.
    const SphereShape ball{radius};
    Gap least = std::ranges::min(ball.gap(a, corners), ball.gap(b, corners), {}, &Gap::width);
    for (std::size_t k = 0; k < 3; ++k) {
        const DVec3 from(corners[k]);
        const DVec3 to(corners[(k + 1) % 3]);
        const DVec3 on_edge = closest_to_line(from, to, a, b);
        const DVec3 away = a + (b - a) * closest_share(on_edge, a, b) - on_edge;
        if (length(away) - radius < least.width)
            least = {.width = length(away) - radius, .normal = normalize(away), .point = on_edge};
    }
    return least;
}

// The gap is a convex function of time, so Newton's method closes in on its first zero and never passes it. This is
// known as conservative advancement.
double CapsuleShape::time_of_contact(DVec3 center, DVec3 velocity, double limit, const Corners& corners) const {
    constexpr int max_steps = 64;
    // A gap of this many metres counts as contact. The tolerance grows with the radius, as rounding errors do.
    constexpr double contact_gap = 1e-8;
    // Each step aims to leave this many metres, so that the normal stays defined even for a capsule with no radius.
    constexpr double aimed_gap = 5e-9;
    static_assert(aimed_gap < contact_gap, "the steps would never reach contact");
    double t = 0;
    for (int step = 0; step < max_steps; ++step) {
        const Gap now = gap(center + velocity * t, corners);
        assert((step > 0 || !(now.width <= 0)) && "the capsule and the triangle must start apart");
        const double approach = -dot(velocity, now.normal);
        if (step > 0 && now.width <= contact_gap * (1 + radius)) break;
        if (approach <= 0) return never;
        t += std::max(now.width - aimed_gap, 0.0) / approach;
        if (t > limit) return never;
    }
    return t;
}

Gap BoxShape::gap(DVec3 center, const Corners& corners) const {
    // Another axis must beat the triangle's normal by this many metres, or rounding would give a flat wall slanted
    // normals.
    constexpr double later_axis_handicap = 1e-9;
    Gap widest{.width = -never};
    double handicap = 0;
    for_each_axis(half_size, center, corners, [&](DVec3 axis, double least, double most) {
        const double width = std::max(least, -most);
        if (width - handicap > widest.width) widest = {.width = width, .normal = least > -most ? -axis : axis};
        handicap = later_axis_handicap;
    });
    widest.point = DVec3(std::ranges::max(corners, {}, [&](Vec3 corner) { return dot(DVec3(corner), widest.normal); }));
    return widest;
}

// The box and the triangle overlap along each axis for an interval of time. They touch when all the intervals overlap.
double BoxShape::time_of_contact(DVec3 center, DVec3 velocity, double /*limit*/, const Corners& corners) const {
    double enter = 0;
    double exit = never;
    for_each_axis(half_size, center, corners, [&](DVec3 axis, double least, double most) {
        const double speed = dot(velocity, axis);
        if (speed == 0) {
            const bool always_separates = least > 0 || most < 0;
            if (always_separates) exit = -1;
            return;
        }
        enter = std::max(enter, (speed > 0 ? least : most) / speed);
        exit = std::min(exit, (speed > 0 ? most : least) / speed);
    });
    // A box with no thickness enters and leaves at one time, which rounding must not put out of order.
    constexpr double relative_tolerance = 1e-12;
    return enter <= exit * (1 + relative_tolerance) ? enter : never;
}

// Clips the triangle to the box by the Sutherland-Hodgman algorithm, and takes the mean of the corners that are left.
DVec3 BoxShape::contact_point(DVec3 center, const Corners& corners, double tolerance) const {
    constexpr std::size_t face_count = 6;
    // Each face adds at most one corner to a convex polygon. Rounding can make it slightly concave, so the count is
    // checked.
    std::array<DVec3, 3 + face_count> polygon{DVec3(corners[0]), DVec3(corners[1]), DVec3(corners[2])};
    std::size_t count = 3;
    const auto keep = [&](DVec3 corner) {
        if (count == polygon.size()) return;
        polygon[count] = corner;
        ++count;
    };
    for (std::size_t face = 0; face < face_count; ++face) {
        const std::size_t axis = face / 2;
        const auto depth = [&](DVec3 p) {
            return half_size[axis] + tolerance + (face % 2 == 0 ? 1 : -1) * (p[axis] - center[axis]);
        };
        const auto whole = polygon;
        const std::size_t whole_count = count;
        count = 0;
        for (std::size_t k = 0; k < whole_count; ++k) {
            const DVec3 a = whole[k];
            const DVec3 b = whole[(k + 1) % whole_count];
            if (depth(a) >= 0) keep(a);
            if ((depth(a) < 0) != (depth(b) < 0)) keep(a + (b - a) * (depth(a) / (depth(a) - depth(b))));
        }
    }
    DVec3 sum;
    for (const DVec3 corner : std::span(polygon).first(count)) sum = sum + corner;
    return count > 0 ? sum / static_cast<double>(count) : closest_on_triangle(center, corners).position;
}

}  // namespace leafbin
