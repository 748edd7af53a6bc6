// The closest point of a triangle, and its overlap with a box. Both are computed in doubles.
#include "runtime/math/geometry.h"

namespace leafbin {

ClosestPoint closest_on_triangle(DVec3 point, const Corners& corners) {
    const std::array<DVec3, 3> c{DVec3(corners[0]), DVec3(corners[1]), DVec3(corners[2])};
    const DVec3 normal = doubled_normal(corners);
    DVec3 weights;
    for (std::size_t k = 0; k < 3; ++k) {
        weights[k] = dot(cross(c[(k + 1) % 3] - point, c[(k + 2) % 3] - point), normal);
    }
    const double total = weights.x + weights.y + weights.z;
    if (total > 0 && weights.x >= 0 && weights.y >= 0 && weights.z >= 0) {
        weights = weights / total;
        return {c[0] * weights.x + c[1] * weights.y + c[2] * weights.z, weights};
    }
    // The point projects outside the triangle, or the triangle has no area, so the closest point is on an edge.
    ClosestPoint best{c[0], {1, 0, 0}};
    for (std::size_t k = 0; k < 3; ++k) {
        const std::size_t next = (k + 1) % 3;
        const double share = closest_share(point, c[k], c[next]);
        const DVec3 on_edge = c[k] + (c[next] - c[k]) * share;
        if (length_squared(on_edge - point) >= length_squared(best.position - point)) continue;
        best = {on_edge, {}};
        best.weights[k] = 1 - share;
        best.weights[next] = share;
    }
    return best;
}

// Separating axes, after Akenine-Moller, "Fast 3D Triangle-Box Overlap Testing".
bool triangle_touches_box(const Corners& corners, const Box& box) {
    const Box own = bounds_of(corners);
    if (!own.touches(box)) return false;
    // Only the part of the box around the triangle matters, and that part is finite.
    const DVec3 low(max_each(box.min, own.min));
    const DVec3 high(min_each(box.max, own.max));
    const DVec3 center = (low + high) * 0.5;
    const DVec3 half = (high - low) * 0.5;
    const std::array<DVec3, 3> c{DVec3(corners[0]) - center, DVec3(corners[1]) - center, DVec3(corners[2]) - center};
    const auto separates = [&](DVec3 axis) {
        const double radius = dot(half, {std::abs(axis.x), std::abs(axis.y), std::abs(axis.z)});
        const auto [least, most] = std::minmax({dot(c[0], axis), dot(c[1], axis), dot(c[2], axis)});
        return least > radius || most < -radius;
    };
    for (std::size_t k = 0; k < 3; ++k) {
        for (const DVec3 axis : {DVec3{1, 0, 0}, DVec3{0, 1, 0}, DVec3{0, 0, 1}}) {
            if (separates(cross(c[(k + 1) % 3] - c[k], axis))) return false;
        }
    }
    return !separates(doubled_normal(corners));
}

}  // namespace leafbin
