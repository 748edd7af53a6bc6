// The sum of squared distances to a set of planes, from Garland and Heckbert, "Surface Simplification Using Quadric
// Error Metrics". Each is kept about its own point, and not about the origin, so that floats are precise enough.
#pragma once

#include "leafbin/math.h"

namespace leafbin {

struct Quadric {
    /// The diagonal of the symmetric matrix, and its entries yz, zx and xy.
    Vec3 diagonal, mixed;
    Vec3 linear;
    float constant = 0;

    /// Adds a plane through the quadric's own point.
    void add_plane(Vec3 normal, float weight) {
        diagonal = diagonal + Vec3{normal.x * normal.x, normal.y * normal.y, normal.z * normal.z} * weight;
        mixed = mixed + Vec3{normal.y * normal.z, normal.z * normal.x, normal.x * normal.y} * weight;
    }

    /// The sum at this offset from its point.
    float at(Vec3 offset) const { return dot(offset, times(offset) + linear * 2) + constant; }

    /// Adds another quadric, from whose point this one's is at `offset`.
    void absorb(const Quadric& other, Vec3 offset) {
        diagonal = diagonal + other.diagonal;
        mixed = mixed + other.mixed;
        linear = linear + other.linear + other.times(offset);
        constant += other.at(offset);
    }

private:
    Vec3 times(Vec3 v) const {
        return {diagonal.x * v.x + mixed.z * v.y + mixed.y * v.z, mixed.z * v.x + diagonal.y * v.y + mixed.x * v.z,
                mixed.y * v.x + mixed.x * v.y + diagonal.z * v.z};
    }
};

}  // namespace leafbin
