// An error quadric: the weighted sum of squared distances to a set of planes, from Garland and Heckbert, "Surface
// Simplification Using Quadric Error Metrics". Each quadric is expressed relative to its own point, and not to the
// origin, so that floats are precise enough.
#pragma once

#include "leafbin/math.h"

namespace leafbin {

/// At the offset v from the quadric's point, the sum is v'Av + 2b'v + c, where A is a symmetric matrix.
struct Quadric {
    /// The entries xx, yy and zz of A.
    Vec3 diagonal;
    /// The entries yz, zx and xy of A.
    Vec3 mixed;
    /// The vector b.
    Vec3 linear;
    /// The number c.
    float constant = 0;

    /// Adds a plane through the quadric's own point.
    void add_plane(Vec3 normal, float weight) {
        diagonal = diagonal + Vec3{normal.x * normal.x, normal.y * normal.y, normal.z * normal.z} * weight;
        mixed = mixed + Vec3{normal.y * normal.z, normal.z * normal.x, normal.x * normal.y} * weight;
    }

    /// Returns the sum at this offset from the quadric's point.
    float at(Vec3 offset) const { return dot(offset, matrix_times(offset) + linear * 2) + constant; }

    /// Adds the planes of another quadric. `offset` leads from the other quadric's point to this one's.
    void absorb(const Quadric& other, Vec3 offset) {
        diagonal = diagonal + other.diagonal;
        mixed = mixed + other.mixed;
        linear = linear + other.linear + other.matrix_times(offset);
        constant += other.at(offset);
    }

private:
    Vec3 matrix_times(Vec3 v) const {
        return {diagonal.x * v.x + mixed.z * v.y + mixed.y * v.z, mixed.z * v.x + diagonal.y * v.y + mixed.x * v.z,
                mixed.y * v.x + mixed.x * v.y + diagonal.z * v.z};
    }
};

}  // namespace leafbin
