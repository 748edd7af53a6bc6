// Planes and convex polygons in doubles, in a map's own units.
#pragma once

#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

/// No brush may reach further from zero than this, in any axis.
inline constexpr double map_reach = 1 << 20;

struct Plane {
    /// Of unit length. It points to the front.
    DVec3 normal;
    double offset = 0;

    double height_of(DVec3 point) const { return dot(normal, point) - offset; }
    Plane flipped() const { return {-normal, -offset}; }
};

/// Anticlockwise when seen from the front. It is empty, or has at least three corners.
using Polygon = std::vector<DVec3>;

enum class Side : std::uint8_t { on, front, back, both };

/// A corner within `tolerance` of the plane counts as on it.
Side side_of(const Polygon& polygon, const Plane& plane, double tolerance);
/// Returns the parts in front of the plane and behind it. The polygon must be on both sides.
std::pair<Polygon, Polygon> split(const Polygon& polygon, const Plane& plane, double tolerance);
/// Keeps the part that is behind the plane or on it.
void clip(Polygon& polygon, const Plane& plane, double tolerance);

/// A square in the plane that reaches beyond any brush.
Polygon endless_polygon(const Plane& plane);
DVec3 center_of(const Polygon& polygon);
/// Along the normal, and twice as long as the area is large.
DVec3 doubled_area(const Polygon& polygon);
/// It is a little larger than it need be, so that rounding to floats loses nothing.
Box bounds_of(const Polygon& polygon);

}  // namespace leafbin
