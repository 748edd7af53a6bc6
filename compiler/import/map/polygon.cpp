// Classifies and splits convex polygons by planes. Splitting is Sutherland-Hodgman clipping that keeps both sides.
#include "compiler/import/map/polygon.h"

namespace leafbin {

Side side_of(const Polygon& polygon, const Plane& plane, double tolerance) {
    bool has_front = false;
    bool has_back = false;
    for (const DVec3 corner : polygon) {
        has_front |= plane.height_of(corner) > tolerance;
        has_back |= plane.height_of(corner) < -tolerance;
    }
    if (has_front) return has_back ? Side::both : Side::front;
    return has_back ? Side::back : Side::on;
}

std::pair<Polygon, Polygon> split(const Polygon& polygon, const Plane& plane, double tolerance) {
    Polygon front;
    Polygon back;
    front.reserve(polygon.size() + 1);
    back.reserve(polygon.size() + 1);
    for (std::size_t k = 0; k < polygon.size(); ++k) {
        const DVec3 from = polygon[k];
        const DVec3 to = polygon[(k + 1) % polygon.size()];
        const double start = plane.height_of(from);
        const double end = plane.height_of(to);
        if (start >= -tolerance) front.push_back(from);
        if (start <= tolerance) back.push_back(from);
        if (std::min(start, end) >= -tolerance || std::max(start, end) <= tolerance) continue;
        DVec3 crossing = from + (to - from) * (start / (start - end));
        // This takes out most of the rounding, and all of it for a plane that faces along an axis.
        crossing = crossing - plane.normal * plane.height_of(crossing);
        front.push_back(crossing);
        back.push_back(crossing);
    }
    assert(front.size() >= 3 && back.size() >= 3);
    return {std::move(front), std::move(back)};
}

void clip(Polygon& polygon, const Plane& plane, double tolerance) {
    const Side side = side_of(polygon, plane, tolerance);
    if (side == Side::front) polygon.clear();
    if (side == Side::both) polygon = split(polygon, plane, tolerance).second;
}

Polygon endless_polygon(const Plane& plane) {
    assert(plane.normal != DVec3{});
    // Any axis will do that is not nearly parallel to the normal. This cosine is that of about 45 degrees.
    constexpr double steep_cosine = 0.7;
    const DVec3 other_axis = std::abs(plane.normal.z) < steep_cosine ? DVec3{0, 0, 1} : DVec3{1, 0, 0};
    const DVec3 across = normalize(cross(plane.normal, other_axis));
    const DVec3 right = across * (4 * map_reach);
    const DVec3 up = cross(plane.normal, right);
    const DVec3 center = plane.normal * plane.offset;
    return {center - right - up, center + right - up, center + right + up, center - right + up};
}

DVec3 center_of(const Polygon& polygon) {
    assert(!polygon.empty());
    DVec3 sum;
    for (const DVec3 corner : polygon) sum = sum + corner;
    return sum / static_cast<double>(polygon.size());
}

DVec3 doubled_area(const Polygon& polygon) {
    DVec3 sum;
    for (std::size_t k = 2; k < polygon.size(); ++k)
        sum = sum + cross(polygon[k - 1] - polygon[0], polygon[k] - polygon[0]);
    return sum;
}

Box bounds_of(const Polygon& polygon) {
    // A share of a coordinate's size. It is more than the error of rounding to a float.
    constexpr float float_rounding = 2e-7F;
    Box box;
    for (const DVec3 corner : polygon) box.add(Vec3(corner));
    return box.grown(reach_of(box) * float_rounding);
}

}  // namespace leafbin
