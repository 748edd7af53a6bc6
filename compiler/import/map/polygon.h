// Planes and convex polygons (the "windings" of id Software's Quake tools), in doubles and in a map's own units.
#pragma once

#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

/// Map units. No brush may reach further from zero than this along any axis.
inline constexpr double map_reach = 1 << 20;

struct Plane {
    /// A unit vector that points to the plane's front.
    DVec3 normal;
    double offset = 0;

    /// The signed distance from the plane, which is positive in front.
    double height_of(DVec3 point) const { return dot(normal, point) - offset; }
    Plane flipped() const { return {-normal, -offset}; }
};

/// The corners, anticlockwise when seen from the front. A polygon is either empty or has at least three.
using Polygon = std::vector<DVec3>;

enum class Side : std::uint8_t { on, front, back, both };

/// A corner within `tolerance` of the plane counts as on it.
Side side_of(const Polygon& polygon, const Plane& plane, double tolerance);
/// Returns the fragments in front of the plane and behind it. The polygon must be on both sides.
std::pair<Polygon, Polygon> split(const Polygon& polygon, const Plane& plane, double tolerance);
/// Keeps the fragment that is behind the plane or on it.
void clip(Polygon& polygon, const Plane& plane, double tolerance);

/// A square in the plane that reaches beyond any brush.
Polygon endless_polygon(const Plane& plane);
/// The mean of the corners.
DVec3 center_of(const Polygon& polygon);
/// A vector along the polygon's normal, whose length is twice the polygon's area.
DVec3 doubled_area(const Polygon& polygon);
/// The box is grown a little, so that it still holds every corner after rounding to floats.
Box bounds_of(const Polygon& polygon);

}  // namespace leafbin
