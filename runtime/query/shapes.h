// The convex shapes that can be swept, each measured against one triangle, in doubles.
#pragma once

#include "leafbin/query.h"
#include "runtime/math/geometry.h"

namespace leafbin {

inline constexpr double never = std::numeric_limits<double>::infinity();

/// How a shape stands to a triangle.
struct Gap {
    /// It is negative if they overlap.
    double width = 0;
    /// The unit vector along which the shape gets clear soonest.
    DVec3 normal;
    /// A point of the triangle that is as far along the normal as any.
    DVec3 point;
};

/// Each shape is about the point `center`. Its time_of_contact() is when it first touches the triangle, or `never`, and
/// needs the two to start apart. It may also give `never` for a time after `limit`.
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
    /// If they are apart, the width can be less than their distance.
    Gap gap(DVec3 center, const Corners& corners) const;
    double time_of_contact(DVec3 center, DVec3 velocity, double limit, const Corners& corners) const;
    /// The middle of the part of the triangle that is within `tolerance` of the box.
    DVec3 contact_point(DVec3 center, const Corners& corners, double tolerance) const;
};

}  // namespace leafbin
