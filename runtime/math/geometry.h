// Small geometric and container helpers that Leafbin's libraries share.
#pragma once

#include <array>
#include <cassert>
#include <cstdint>
#include <iterator>
#include <span>

#include "leafbin/content.h"

namespace leafbin {

using Corners = std::array<Vec3, 3>;

/// The size of a container as 32 bits, which every count in a level fits in.
template <class Container>
constexpr std::uint32_t count_of(const Container& container) {
    return static_cast<std::uint32_t>(std::size(container));
}

template <class Container>
constexpr auto slice_of(Container&& container, Slice slice) {
    assert(std::size_t{slice.first} + slice.count <= std::size(container));
    return std::span(container).subspan(slice.first, slice.count);
}

constexpr Vec4 with_w(Vec3 v, float w) {
    return {v.x, v.y, v.z, w};
}

/// True if `inner` is wholly inside `outer`, faces included.
constexpr bool holds(const Box& outer, const Box& inner) {
    return outer.contains(inner.min) && outer.contains(inner.max);
}

inline bool is_finite(Vec3 v) {
    return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z);
}

inline Vec3 abs_each(Vec3 v) {
    return {std::abs(v.x), std::abs(v.y), std::abs(v.z)};
}

/// The axis of the largest coordinate. The earliest wins a tie.
template <class T>
constexpr std::size_t largest_axis(Vector3<T> v) {
    if (v.x >= v.y && v.x >= v.z) return 0;
    return v.y >= v.z ? 1 : 2;
}

constexpr float largest(Vec3 v) {
    return std::max({v.x, v.y, v.z});
}

/// The largest magnitude of any coordinate in a box. Rounding errors in the box are proportional to it.
inline float reach_of(const Box& box) {
    return box.empty() ? 0 : largest(max_each(abs_each(box.min), abs_each(box.max)));
}

inline float diagonal_of(const Box& box) {
    return box.empty() ? 0 : length(box.size());
}

constexpr float signed_distance(Vec4 plane, Vec3 point) {
    return dot(plane.xyz(), point) + plane.w;
}

constexpr Vec4 plane_through(Vec3 point, Vec3 normal) {
    return {normal.x, normal.y, normal.z, -dot(normal, point)};
}

constexpr Box bounds_of(const Corners& c) {
    return {min_each(min_each(c[0], c[1]), c[2]), max_each(max_each(c[0], c[1]), c[2])};
}

/// The normal of the triangle's front, with a length of twice its area. It is computed in doubles so that it stays
/// right for slivers.
constexpr DVec3 doubled_normal(const Corners& c) {
    return cross(DVec3(c[1]) - DVec3(c[0]), DVec3(c[2]) - DVec3(c[0]));
}

inline double area_of(const Corners& c) {
    return length(doubled_normal(c)) / 2;
}

inline float largest_scale(const Mat4& m) {
    return std::sqrt(std::max({length_squared(m.column(0)), length_squared(m.column(1)), length_squared(m.column(2))}));
}

constexpr bool is_mirrored(const Mat4& m) {
    return dot(cross(m.column(0), m.column(1)), m.column(2)) < 0;
}

/// The share of the way from `a` to `b` at which that segment is closest to `point`.
constexpr double closest_share(DVec3 point, DVec3 a, DVec3 b) {
    const double squared = length_squared(b - a);
    return squared > 0 ? std::clamp(dot(point - a, b - a) / squared, 0.0, 1.0) : 0;
}

/// The point of a triangle that is closest to some other point.
struct ClosestPoint {
    DVec3 position;
    DVec3 weights;  ///< Barycentric coordinates: one weight for each corner, which add up to 1.
};

ClosestPoint closest_on_triangle(DVec3 point, const Corners& corners);
bool triangle_touches_box(const Corners& corners, const Box& box);
/// Interpolates between two rotations, given as quaternions, by the shorter way.
Vec4 slerp(Vec4 from, Vec4 to, float share);

}  // namespace leafbin
