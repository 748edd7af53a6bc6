// The convex shapes that can be swept, each measured against one triangle, in doubles.
#pragma once

#include "leafbin/query.h"
#include "runtime/math/geometry.h"

namespace leafbin {

/// The time of a contact that does not happen.
inline constexpr double never = std::numeric_limits<double>::infinity();

/// The separation between a shape and a triangle.
struct Gap {
    /// The distance between them in metres, or minus the depth of penetration if they overlap.
    double width = 0;
    /// The contact normal: the unit vector along which the shape gets clear soonest. It is zero if there is no such
    /// direction, as for a sphere whose centre is on the triangle.
    DVec3 normal;
    /// A point of the triangle that is as far along the normal as any.
    DVec3 point;
};

// Every shape has these functions, and is centred on their argument `center`:
// - extent() is half the size of the box around the shape.
// - gap() is the shape's separation from a triangle.
// - time_of_contact() is the time at which the moving shape first touches a triangle, or `never`. The two must start
//   apart. It may also give `never` for a time after `limit`.

struct SphereShape {
    double radius = 0;

    Vec3 extent() const { return Vec3{1, 1, 1} * static_cast<float>(radius); }
    Gap gap(DVec3 center, const Corners& corners) const;
    double time_of_contact(DVec3 center, DVec3 velocity, double limit, const Corners& corners) const;
};

struct CapsuleShape {
    /// From the centre to one end of its axis.
    DVec3 half_axis;
    double radius = 0;

    Vec3 extent() const { return abs_each(Vec3(half_axis)) + SphereShape{radius}.extent(); }
    Gap gap(DVec3 center, const Corners& corners) const;
    double time_of_contact(DVec3 center, DVec3 velocity, double limit, const Corners& corners) const;
};

struct BoxShape {
    DVec3 half_size;

    Vec3 extent() const { return Vec3(half_size); }
    /// The width is the widest along any separating axis, which can be less than the true distance.
    Gap gap(DVec3 center, const Corners& corners) const;
    double time_of_contact(DVec3 center, DVec3 velocity, double limit, const Corners& corners) const;
    /// The middle of the part of the triangle that is within `tolerance` of the box.
    DVec3 contact_point(DVec3 center, const Corners& corners, double tolerance) const;
};

}  // namespace leafbin
