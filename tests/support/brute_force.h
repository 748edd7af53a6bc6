// Slow and obvious geometry, for checking queries against.
#pragma once

#include "leafbin/query.h"
#include "runtime/math/geometry.h"

namespace leafbin::test {

// Moller and Trumbore, in doubles.
inline double crossing(const Ray& ray, const Corners& c) {
    const DVec3 first = DVec3(c[1]) - DVec3(c[0]);
    const DVec3 second = DVec3(c[2]) - DVec3(c[0]);
    const DVec3 offset = DVec3(ray.origin) - DVec3(c[0]);
    const DVec3 p = cross(DVec3(ray.direction), second);
    const DVec3 q = cross(offset, first);
    const double u = dot(offset, p) / dot(first, p);
    const double v = dot(DVec3(ray.direction), q) / dot(first, p);
    const double t = dot(second, q) / dot(first, p);
    return u >= 0 && v >= 0 && u + v <= 1 && t >= 0 && t <= ray.max_t ? t : infinity;
}

// Cuts the triangle by each face of the box in turn. They touch if anything is left.
inline bool survives_clipping(const Corners& corners, const Box& box) {
    std::vector<DVec3> polygon{DVec3(corners[0]), DVec3(corners[1]), DVec3(corners[2])};
    for (std::size_t face = 0; face < 6; ++face) {
        const std::size_t axis = face / 2;
        const auto depth = [&](DVec3 p) { return face % 2 == 0 ? p[axis] - box.min[axis] : box.max[axis] - p[axis]; };
        std::vector<DVec3> inside;
        for (std::size_t k = 0; k < polygon.size(); ++k) {
            const DVec3 a = polygon[k];
            const DVec3 b = polygon[(k + 1) % polygon.size()];
            if (depth(a) >= 0) inside.push_back(a);
            if ((depth(a) < 0) != (depth(b) < 0)) inside.push_back(a + (b - a) * (depth(a) / (depth(a) - depth(b))));
        }
        polygon = inside;
    }
    return !polygon.empty();
}

// The distance to the triangle's plane if the point is over the triangle, and otherwise to the nearest edge.
inline double distance_to(const Corners& corners, DVec3 point) {
    const DVec3 normal = normalize(doubled_normal(corners));
    double nearest = infinity;
    bool is_over = true;
    for (std::size_t k = 0; k < 3; ++k) {
        const DVec3 offset = point - DVec3(corners[k]);
        const DVec3 edge = DVec3(corners[(k + 1) % 3]) - DVec3(corners[k]);
        is_over = is_over && dot(cross(edge, offset), normal) > 0;
        nearest = std::min(nearest, length(offset - edge * std::clamp(dot(offset, edge) / dot(edge, edge), 0.0, 1.0)));
    }
    return is_over ? std::abs(dot(point - DVec3(corners[0]), normal)) : nearest;
}

inline double distance_to(std::span<const FoundTriangle> triangles, Vec3 point) {
    double nearest = infinity;
    for (const FoundTriangle& t : triangles) nearest = std::min(nearest, distance_to(t.corners, DVec3(point)));
    return nearest;
}

// The distance is convex along the capsule's axis, so a ternary search finds its least.
inline double distance_to(const Corners& corners, DVec3 from, DVec3 to) {
    for (int step = 0; step < 40; ++step) {
        const DVec3 third = (to - from) / 3;
        if (distance_to(corners, from + third) < distance_to(corners, to - third)) {
            to = to - third;
        } else {
            from = from + third;
        }
    }
    return distance_to(corners, from);
}

}  // namespace leafbin::test
