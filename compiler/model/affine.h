// Transforms in doubles, which keep millimetres at survey coordinates.
#pragma once

#include <optional>

#include "runtime/math/geometry.h"

namespace leafbin {

struct Affine {
    std::array<DVec3, 3> axes{DVec3{1, 0, 0}, DVec3{0, 1, 0}, DVec3{0, 0, 1}};
    DVec3 position;

    DVec3 direction(DVec3 v) const { return axes[0] * v.x + axes[1] * v.y + axes[2] * v.z; }
    DVec3 point(DVec3 v) const { return direction(v) + position; }
    double determinant() const { return dot(cross(axes[0], axes[1]), axes[2]); }
    /// The transform for normals: the cofactor matrix, which exists even if this one is singular. Its results need
    /// normalising.
    Affine for_normals() const;
    /// The result is not finite if this transform is singular.
    Affine inverse() const;

    friend Affine operator*(const Affine& a, const Affine& b) {
        return {{a.direction(b.axes[0]), a.direction(b.axes[1]), a.direction(b.axes[2])}, a.point(b.position)};
    }
    friend bool operator==(const Affine&, const Affine&) = default;
};

/// The rotation is a quaternion (x, y, z, w) of any length.
Affine compose(DVec3 position, std::array<double, 4> rotation, DVec3 scale);
Affine scaling(DVec3 scale);
Affine translation(DVec3 position);
/// The rotation that turns a camera or light, which faces down its -Z, to face `forward`.
Affine facing(DVec3 forward, DVec3 up);
/// The matrix of an instance, in doubles.
Affine affine_of(const MeshInstance& instance);
/// An instance with this matrix, rounded to floats. Its other fields keep their defaults.
MeshInstance instance_at(const Affine& affine);
/// Reads a 4x4 matrix in column-major order, and ignores its bottom row.
Affine from_columns(std::span<const double, 16> m);

/// Splits a transform into position, rotation and scale. Returns nothing if it shears, which those cannot express.
std::optional<Transform> decompose(const Affine& affine);
/// Two transforms, outer first, whose product is any affine transform.
std::array<Transform, 2> decompose_sheared(const Affine& affine);

}  // namespace leafbin
