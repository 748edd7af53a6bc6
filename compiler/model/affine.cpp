#include "compiler/model/affine.h"

namespace leafbin {
namespace {

// Axes count as perpendicular while the cosine of their angle is within this. It allows for matrices stored as floats.
constexpr double max_shear_cosine = 1e-5;
// Jacobi rotations converge quadratically, so ten sweeps over the three pairs of axes reach the precision of a double.
constexpr std::size_t jacobi_rotations = 30;
// Two axes with a smaller dot product are perpendicular already, and dividing by it could overflow.
constexpr double negligible_skew = 1e-150;

// Converts a rotation matrix to a quaternion by Shepperd's method, which starts from the largest component to avoid
// dividing by a small one.
Vec4 quaternion_of(const std::array<DVec3, 3>& r) {
    const std::array squares{1 + r[0].x - r[1].y - r[2].z, 1 - r[0].x + r[1].y - r[2].z, 1 - r[0].x - r[1].y + r[2].z,
                             1 + r[0].x + r[1].y + r[2].z};
    const double xy = r[0].y + r[1].x;
    const double xz = r[2].x + r[0].z;
    const double yz = r[1].z + r[2].y;
    const DVec3 w{r[1].z - r[2].y, r[2].x - r[0].z, r[0].y - r[1].x};
    const std::array<std::array<double, 4>, 4> rows{
        {{squares[0], xy, xz, w.x}, {xy, squares[1], yz, w.y}, {xz, yz, squares[2], w.z}, {w.x, w.y, w.z, squares[3]}}};
    const auto best = static_cast<std::size_t>(std::ranges::max_element(squares) - squares.begin());
    const auto part = [&](std::size_t k) { return static_cast<float>(rows[best][k] / (2 * std::sqrt(squares[best]))); };
    return {part(0), part(1), part(2), part(3)};
}

Transform from_perpendicular_axes(const Affine& affine) {
    DVec3 scale{length(affine.axes[0]), length(affine.axes[1]), length(affine.axes[2])};
    if (affine.determinant() < 0) scale.x = -scale.x;
    std::array<DVec3, 3> rotation = Affine{}.axes;
    for (std::size_t k = 0; k < 3; ++k) {
        if (scale[k] != 0) rotation[k] = affine.axes[k] / scale[k];
    }
    for (std::size_t k = 0; k < 3; ++k) {
        if (scale[k] == 0) rotation[k] = cross(rotation[(k + 1) % 3], rotation[(k + 2) % 3]);
    }
    return {Vec3(affine.position), quaternion_of(rotation), Vec3(scale)};
}

}  // namespace

Affine Affine::for_normals() const {
    const double sign = determinant() < 0 ? -1 : 1;
    return {{cross(axes[1], axes[2]) * sign, cross(axes[2], axes[0]) * sign, cross(axes[0], axes[1]) * sign}};
}

Affine compose(DVec3 position, std::array<double, 4> rotation, DVec3 scale) {
    const auto [x, y, z, w] = rotation;
    const double squared = x * x + y * y + z * z + w * w;
    const double s = squared > 0 ? 2 / squared : 0;
    return {{DVec3{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)} * scale.x,
             DVec3{s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)} * scale.y,
             DVec3{s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)} * scale.z},
            position};
}

Affine facing(DVec3 forward, DVec3 up) {
    const Mat4 view =
        look_at({}, forward != DVec3{} ? Vec3(forward) : Vec3{0, 0, -1}, up != DVec3{} ? Vec3(up) : Vec3{0, 1, 0});
    const auto row = [&](std::size_t r) { return DVec3{view.m[r], view.m[4 + r], view.m[8 + r]}; };
    return {{row(0), row(1), row(2)}};
}

Affine Affine::inverse() const {
    const double scale = 1 / determinant();
    const DVec3 x = cross(axes[1], axes[2]) * scale;
    const DVec3 y = cross(axes[2], axes[0]) * scale;
    const DVec3 z = cross(axes[0], axes[1]) * scale;
    Affine result{{DVec3{x.x, y.x, z.x}, DVec3{x.y, y.y, z.y}, DVec3{x.z, y.z, z.z}}};
    result.position = -result.direction(position);
    return result;
}

Affine affine_of(const MeshInstance& instance) {
    const auto& [x, y, z] = instance.rows;
    return {{DVec3{x.x, y.x, z.x}, DVec3{x.y, y.y, z.y}, DVec3{x.z, y.z, z.z}}, {x.w, y.w, z.w}};
}

MeshInstance instance_at(const Affine& affine) {
    MeshInstance instance;
    for (std::size_t row = 0; row < 3; ++row)
        instance.rows[row] = with_w(Vec3(DVec3{affine.axes[0][row], affine.axes[1][row], affine.axes[2][row]}),
                                    static_cast<float>(affine.position[row]));
    return instance;
}

Affine scaling(DVec3 scale) {
    return compose({}, {0, 0, 0, 1}, scale);
}

Affine translation(DVec3 position) {
    return {.position = position};
}

Affine from_columns(std::span<const double, 16> m) {
    return {{DVec3{m[0], m[1], m[2]}, DVec3{m[4], m[5], m[6]}, DVec3{m[8], m[9], m[10]}}, {m[12], m[13], m[14]}};
}

std::optional<Transform> decompose(const Affine& affine) {
    for (std::size_t k = 0; k < 3; ++k) {
        if (std::abs(dot(normalize(affine.axes[k]), normalize(affine.axes[(k + 1) % 3]))) > max_shear_cosine)
            return std::nullopt;
    }
    return from_perpendicular_axes(affine);
}

// This is a singular value decomposition by Hestenes' method: pairs of axes are rotated until all are at right angles
// to each other.
std::array<Transform, 2> decompose_sheared(const Affine& affine) {
    Affine outer = affine;
    Affine turn;
    for (std::size_t step = 0; step < jacobi_rotations; ++step) {
        const std::size_t i = step % 3;
        const std::size_t j = (step + 1) % 3;
        const double skew = dot(outer.axes[i], outer.axes[j]);
        if (std::abs(skew) < negligible_skew) continue;
        const double ratio = (length_squared(outer.axes[j]) - length_squared(outer.axes[i])) / (2 * skew);
        const double tangent = (ratio < 0 ? -1 : 1) / (std::abs(ratio) + std::sqrt(1 + ratio * ratio));
        const double cosine = 1 / std::sqrt(1 + tangent * tangent);
        for (Affine* m : {&outer, &turn}) {
            const DVec3 first = m->axes[i];
            m->axes[i] = (first - m->axes[j] * tangent) * cosine;
            m->axes[j] = (first * tangent + m->axes[j]) * cosine;
        }
    }
    Transform inner = from_perpendicular_axes(turn);
    inner.rotation.w = -inner.rotation.w;
    return {from_perpendicular_axes(outer), inner};
}

}  // namespace leafbin
