// The few value types and matrix functions that Leafbin's API uses. The types are plain floats, so you can copy them to
// and from your own. Lengths are in metres, Y is up, and space is right-handed. The functions keep no state, allocate
// nothing and cannot fail: where no answer exists, the result is not finite.
#pragma once

#include <array>
#include <cstddef>

#include "leafbin/values.h"

namespace leafbin {

struct Sphere {
    Vec3 center;
    float radius = 0;
};

/// Column-major, for column vectors, as OpenGL and GLM have it. It starts as the identity.
struct Mat4 {
    std::array<float, 16> m{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

    constexpr Vec3 column(std::size_t index) const { return {m[index * 4], m[index * 4 + 1], m[index * 4 + 2]}; }
    friend bool operator==(const Mat4&, const Mat4&) = default;
};

/// Scales, then rotates, then moves.
struct Transform {
    Vec3 position;
    Vec4 rotation{0, 0, 0, 1};
    Vec3 scale{1, 1, 1};
    friend bool operator==(const Transform&, const Transform&) = default;
};

/// The product applies `b` first, and then `a`.
Mat4 operator*(const Mat4& a, const Mat4& b);
/// Computed in doubles. A singular matrix gives one that is not finite.
Mat4 inverse(const Mat4& matrix);
/// The rotation is normalised first.
Mat4 to_matrix(const Transform& transform);
/// The matrix must be affine: its bottom row is ignored.
Vec3 transform_point(const Mat4& matrix, Vec3 point);
/// The smallest axis-aligned box around the transformed box. The matrix must be affine. An empty box stays empty.
Box transform_box(const Mat4& matrix, const Box& box);

/// A view matrix for a camera at `eye` that looks down its own -Z toward `target`, which must be a different point. The
/// direction of view may be parallel to `up`.
Mat4 look_at(Vec3 eye, Vec3 target, Vec3 up = {0, 1, 0});
/// A projection with OpenGL's depth range. `fov_y` is the whole vertical angle in radians, and `aspect` is width over
/// height. `far_distance` may be infinity.
Mat4 perspective(float fov_y, float aspect, float near_distance, float far_distance);
/// A projection with OpenGL's depth range that shows `height` metres from the bottom of the picture to its top.
Mat4 orthographic(float height, float aspect, float near_distance, float far_distance);

}  // namespace leafbin
