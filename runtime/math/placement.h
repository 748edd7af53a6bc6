// Takes points, boxes and normals from a mesh's own space to where an instance puts them.
#pragma once

#include "runtime/math/geometry.h"

namespace leafbin {

/// The box around a placed box. It adds its terms in the order that MeshInstance::place() does, so that rounding never
/// leaves a placed point outside it.
inline Box placed_box(const MeshInstance& instance, const Box& box) {
    Box placed;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const Vec4& row = instance.rows[axis];
        const Vec3 low{row.x * box.min.x, row.y * box.min.y, row.z * box.min.z};
        const Vec3 high{row.x * box.max.x, row.y * box.max.y, row.z * box.max.z};
        const Vec3 least = min_each(low, high);
        const Vec3 most = max_each(low, high);
        placed.min[axis] = least.x + least.y + least.z + row.w;
        placed.max[axis] = most.x + most.y + most.z + row.w;
    }
    return placed;
}

/// Places a triangle. If the instance mirrors it, two corners are swapped, so that its front still winds anticlockwise.
inline Corners placed_corners(const MeshInstance& instance, const Corners& c) {
    const std::size_t second = instance.is_mirrored() ? 2 : 1;
    return {instance.place(c[0]), instance.place(c[second]), instance.place(c[3 - second])};
}

/// Places a normal, by the cofactor matrix. The result is not normalised: its length is scaled as the surface's area
/// is.
inline Vec3 placed_normal(const MeshInstance& instance, Vec3 normal) {
    const Vec3 x = instance.rows[0].xyz();
    const Vec3 y = instance.rows[1].xyz();
    const Vec3 z = instance.rows[2].xyz();
    const Vec3 turned{dot(cross(y, z), normal), dot(cross(z, x), normal), dot(cross(x, y), normal)};
    return instance.is_mirrored() ? -turned : turned;
}

/// The plane equation that gives, for a point of the mesh, what `plane` gives for that point when it is placed.
inline Vec4 plane_in_mesh(const MeshInstance& instance, Vec4 plane) {
    const auto& [x, y, z] = instance.rows;
    return with_w(x.xyz() * plane.x + y.xyz() * plane.y + z.xyz() * plane.z, signed_distance(plane, {x.w, y.w, z.w}));
}

/// An instance that places points as this affine matrix does.
inline MeshInstance instance_with(const Mat4& matrix) {
    const auto row = [&](std::size_t r) {
        return Vec4{matrix.m[r], matrix.m[4 + r], matrix.m[8 + r], matrix.m[12 + r]};
    };
    return {{row(0), row(1), row(2)}};
}

inline Mat4 matrix_of(const MeshInstance& instance) {
    const auto& [x, y, z] = instance.rows;
    return {{x.x, y.x, z.x, 0, x.y, y.y, z.y, 0, x.z, y.z, z.z, 0, x.w, y.w, z.w, 1}};
}

}  // namespace leafbin
