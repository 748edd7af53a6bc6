// The few value types that cross Leafbin's API. All are plain floats: copy them to and from your own.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

namespace leafbin {

inline constexpr float infinity = std::numeric_limits<float>::infinity();

struct Vec2 {
    float x = 0, y = 0;
    friend bool operator==(const Vec2&, const Vec2&) = default;
};

template <class T>
struct Vector3 {
    T x = 0, y = 0, z = 0;

    constexpr T& operator[](std::size_t axis) { return axis == 0 ? x : axis == 1 ? y : z; }
    constexpr T operator[](std::size_t axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
    template <class U>
    constexpr explicit operator Vector3<U>() const {
        return {static_cast<U>(x), static_cast<U>(y), static_cast<U>(z)};
    }

    friend bool operator==(const Vector3&, const Vector3&) = default;
    friend constexpr Vector3 operator+(Vector3 a, Vector3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
    friend constexpr Vector3 operator-(Vector3 a, Vector3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
    friend constexpr Vector3 operator-(Vector3 a) { return {-a.x, -a.y, -a.z}; }
    friend constexpr Vector3 operator*(Vector3 a, T s) { return {a.x * s, a.y * s, a.z * s}; }
    friend constexpr Vector3 operator/(Vector3 a, T s) { return {a.x / s, a.y / s, a.z / s}; }
    friend constexpr T dot(Vector3 a, Vector3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
    friend constexpr Vector3 cross(Vector3 a, Vector3 b) {
        return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
    }
    friend constexpr Vector3 min_each(Vector3 a, Vector3 b) {
        return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
    }
    friend constexpr Vector3 max_each(Vector3 a, Vector3 b) {
        return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
    }
    friend constexpr T length_squared(Vector3 a) { return dot(a, a); }
    friend T length(Vector3 a) { return std::sqrt(dot(a, a)); }
    /// The zero vector stays zero.
    friend Vector3 normalize(Vector3 a) {
        const T size = length(a);
        return size > 0 ? a / size : Vector3{};
    }
};
using Vec3 = Vector3<float>;
using DVec3 = Vector3<double>;

/// A colour (r, g, b, a), a plane (normal, offset) or a quaternion (x, y, z, w).
struct Vec4 {
    float x = 0, y = 0, z = 0, w = 0;
    constexpr Vec3 xyz() const { return {x, y, z}; }
    friend bool operator==(const Vec4&, const Vec4&) = default;
};

/// An axis-aligned box, faces included. It starts empty.
struct Box {
    Vec3 min{infinity, infinity, infinity};
    Vec3 max{-infinity, -infinity, -infinity};

    constexpr bool empty() const { return !(min.x <= max.x && min.y <= max.y && min.z <= max.z); }
    constexpr Vec3 center() const { return (min + max) * 0.5F; }
    constexpr Vec3 size() const { return max - min; }
    constexpr void add(Vec3 point) { add(Box{point, point}); }
    constexpr void add(const Box& box) {
        min = min_each(min, box.min);
        max = max_each(max, box.max);
    }
    constexpr Box grown(float by) const { return {min - Vec3{by, by, by}, max + Vec3{by, by, by}}; }
    constexpr bool touches(const Box& box) const {
        return min.x <= box.max.x && box.min.x <= max.x && min.y <= box.max.y && box.min.y <= max.y &&
               min.z <= box.max.z && box.min.z <= max.z;
    }
    constexpr bool contains(Vec3 point) const { return touches({point, point}); }
    /// Bits 0, 1 and 2 of the index choose max over min in x, y and z.
    constexpr Vec3 corner(unsigned index) const {
        return {(index & 1U) != 0 ? max.x : min.x, (index & 2U) != 0 ? max.y : min.y,
                (index & 4U) != 0 ? max.z : min.z};
    }
    constexpr float distance_squared(Vec3 point) const {
        return length_squared(point - min_each(max_each(point, min), max));
    }
    friend bool operator==(const Box&, const Box&) = default;
};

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

Mat4 operator*(const Mat4& a, const Mat4& b);
Mat4 inverse(const Mat4& matrix);
Mat4 to_matrix(const Transform& transform);
/// These two take an affine matrix.
Vec3 transform_point(const Mat4& matrix, Vec3 point);
Box transform_box(const Mat4& matrix, const Box& box);

/// A view matrix that looks down -Z. Looking straight along `up` is allowed.
Mat4 look_at(Vec3 eye, Vec3 target, Vec3 up = {0, 1, 0});
/// Projections with OpenGL's depth range. The angle is in radians; a perspective's far distance may be infinity.
Mat4 perspective(float fov_y, float aspect, float near_distance, float far_distance);
Mat4 orthographic(float height, float aspect, float near_distance, float far_distance);

}  // namespace leafbin
