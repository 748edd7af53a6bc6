// The plain values that are both stored in a level file and passed through Leafbin's API. Include "leafbin/math.h" or
// "leafbin/content.h" to get them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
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
    // The parentheses keep the min and max macros of windows.h from expanding.
    friend constexpr Vector3 min_each(Vector3 a, Vector3 b) {
        return {(std::min)(a.x, b.x), (std::min)(a.y, b.y), (std::min)(a.z, b.z)};
    }
    friend constexpr Vector3 max_each(Vector3 a, Vector3 b) {
        return {(std::max)(a.x, b.x), (std::max)(a.y, b.y), (std::max)(a.z, b.z)};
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

/// Four floats: a colour (r, g, b, a), a plane (normal, offset) or a quaternion (x, y, z, w).
struct Vec4 {
    float x = 0, y = 0, z = 0, w = 0;
    constexpr Vec3 xyz() const { return {x, y, z}; }
    friend bool operator==(const Vec4&, const Vec4&) = default;
};

/// An axis-aligned box, faces included. A default box is empty, and add() grows it.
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
    /// The box with every face moved outward by this distance.
    constexpr Box grown(float by) const { return {min - Vec3{by, by, by}, max + Vec3{by, by, by}}; }
    /// True if the boxes overlap, or just meet.
    constexpr bool touches(const Box& box) const {
        return min.x <= box.max.x && box.min.x <= max.x && min.y <= box.max.y && box.min.y <= max.y &&
               min.z <= box.max.z && box.min.z <= max.z;
    }
    /// A point on the box's surface counts as inside.
    constexpr bool contains(Vec3 point) const { return touches({point, point}); }
    /// Bits 0, 1 and 2 of the index choose max over min in x, y and z.
    constexpr Vec3 corner(unsigned index) const {
        return {(index & 1U) != 0 ? max.x : min.x, (index & 2U) != 0 ? max.y : min.y,
                (index & 4U) != 0 ? max.z : min.z};
    }
    /// From the point to the nearest point of the box, which is 0 inside it.
    constexpr float distance_squared(Vec3 point) const {
        return length_squared(point - min_each(max_each(point, min), max));
    }
    friend bool operator==(const Box&, const Box&) = default;
};

/// The index that refers to nothing.
inline constexpr std::uint32_t none = 0xFFFF'FFFFU;

/// Consecutive elements of an array.
struct Slice {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    constexpr std::uint32_t end() const { return first + count; }
    friend bool operator==(const Slice&, const Slice&) = default;
};

/// The triangles of one material in one vertex buffer.
struct Bin {
    std::uint32_t material = 0;
    std::uint32_t vertex_buffer = 0;
    std::uint32_t first_index = 0;      ///< Where the bin starts in its buffer's indices.
    std::uint32_t index_count = 0;      ///< How many indices it has at full detail.
    std::uint32_t lod_index_count = 0;  ///< How many indices of simplified triangles come after those.
};

/// Consecutive triangles of a bin: what one indexed draw call draws. `first_index` counts from the start of the bin, so
/// the first index in the GPU's buffer is `bins[bin].first_index + first_index`.
struct Batch {
    std::uint32_t bin = 0;
    std::uint32_t first_index = 0;
    std::uint32_t index_count = 0;
    friend bool operator==(const Batch&, const Batch&) = default;
};

/// One placement of a mesh that is stored once. Instances meet their neighbours without cracks only if a shader places
/// each vertex as place() does, and then applies any other matrix to the result.
struct MeshInstance {
    /// The top three rows of its matrix.
    std::array<Vec4, 3> rows{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    /// A linear colour that multiplies the base colour.
    Vec4 color{1, 1, 1, 1};
    /// An index into Level::meshes().
    std::uint32_t mesh = 0;

    /// Takes a point of the mesh to where this instance puts it in the level.
    constexpr Vec3 place(Vec3 point) const {
        return {dot(rows[0].xyz(), point) + rows[0].w, dot(rows[1].xyz(), point) + rows[1].w,
                dot(rows[2].xyz(), point) + rows[2].w};
    }
    /// True if its front faces wind clockwise.
    constexpr bool is_mirrored() const { return dot(cross(rows[0].xyz(), rows[1].xyz()), rows[2].xyz()) < 0; }
};

}  // namespace leafbin
