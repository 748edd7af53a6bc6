// Finds the triangles that touch a shape, and the nearest point.
#include "runtime/query/search.h"
#include "runtime/query/shapes.h"

namespace leafbin {
namespace {

template <class Touches>
void collect(QueryTarget target, const Box& around, const QueryFilter& filter, std::vector<FoundTriangle>& found,
             Touches touches) {
    found.clear();
    search_near(target, around, 0, [&](const FoundTriangle& triangle) {
        if (touches(triangle.corners) && passes(filter, triangle)) found.push_back(triangle);
        return 0.0F;
    });
}

// The box around a capsule. It is empty if an end is not finite, or if the radius is negative or not a number.
Box box_around(const Capsule& capsule) {
    // The box grows by this share of its coordinates, which covers the rounding of its faces to floats.
    constexpr float rounding = 2e-7F;
    if (!is_finite(capsule.from) || !is_finite(capsule.to) || !(capsule.radius >= 0)) return {};
    const Box axis{min_each(capsule.from, capsule.to), max_each(capsule.from, capsule.to)};
    return axis.grown(capsule.radius + rounding * (capsule.radius + reach_of(axis)));
}

}  // namespace

void find_triangles(QueryTarget target, const Box& box, std::vector<FoundTriangle>& found, const QueryFilter& filter) {
    collect(target, box, filter, found, [&](const Corners& corners) { return triangle_touches_box(corners, box); });
}

void find_triangles(QueryTarget target, const Sphere& sphere, std::vector<FoundTriangle>& found,
                    const QueryFilter& filter) {
    collect(target, box_around({sphere.center, sphere.center, sphere.radius}), filter, found,
            [&](const Corners& corners) {
                return SphereShape{sphere.radius}.gap(DVec3(sphere.center), corners).width <= 0;
            });
}

void find_triangles(QueryTarget target, const Capsule& capsule, std::vector<FoundTriangle>& found,
                    const QueryFilter& filter) {
    const CapsuleShape shape{(DVec3(capsule.to) - DVec3(capsule.from)) / 2, capsule.radius};
    collect(target, box_around(capsule), filter, found, [&](const Corners& corners) {
        return shape.gap(DVec3(capsule.from) + shape.half_axis, corners).width <= 0;
    });
}

void find_triangles(const Level& level, const Box& box, std::vector<FoundTriangle>& found) {
    find_triangles(level, box, found, {});
}

void find_triangles(const Level& level, const Sphere& sphere, std::vector<FoundTriangle>& found) {
    find_triangles(level, sphere, found, {});
}

std::optional<Hit> nearest_point(QueryTarget target, Vec3 point, float reach, const QueryFilter& filter) {
    std::optional<Hit> nearest;
    search_near(target, box_around({point, point}), reach, [&](const FoundTriangle& found) {
        const Gap gap = SphereShape{.radius = 0}.gap(DVec3(point), found.corners);
        if (gap.width > reach || !passes(filter, found)) return reach;
        const DVec3 face = normalize(doubled_normal(found.corners));
        reach = static_cast<float>(gap.width);
        // A point on the triangle has no direction from it, so it gets the triangle's own normal.
        const DVec3 normal = gap.width > 0 ? gap.normal : face;
        nearest = hit_on(found, reach, Vec3(gap.point), Vec3(normal), dot(gap.normal, face) >= 0);
        return reach;
    });
    return nearest;
}

}  // namespace leafbin
