// The matrix functions of leafbin/math.h. Most are GLM's, which stays out of the public headers.
#include <bit>
#include <glm/ext/matrix_clip_space.hpp>
#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/quaternion.hpp>

#include "leafbin/math.h"
#include "runtime/math/geometry.h"

namespace leafbin {
namespace {

glm::mat4 to_glm(const Mat4& matrix) {
    return std::bit_cast<glm::mat4>(matrix);
}

Mat4 from_glm(const glm::mat4& matrix) {
    return std::bit_cast<Mat4>(matrix);
}

glm::dvec3 to_glm(Vec3 v) {
    return {v.x, v.y, v.z};
}

glm::quat to_quaternion(Vec4 q) {
    return glm::normalize(glm::quat(q.w, q.x, q.y, q.z));
}

}  // namespace

Mat4 operator*(const Mat4& a, const Mat4& b) {
    return from_glm(to_glm(a) * to_glm(b));
}

Mat4 inverse(const Mat4& matrix) {
    return from_glm(glm::mat4(glm::inverse(glm::dmat4(to_glm(matrix)))));
}

Mat4 to_matrix(const Transform& transform) {
    glm::mat4 matrix = glm::mat4_cast(to_quaternion(transform.rotation));
    matrix[0] *= transform.scale.x;
    matrix[1] *= transform.scale.y;
    matrix[2] *= transform.scale.z;
    matrix[3] = {transform.position.x, transform.position.y, transform.position.z, 1};
    return from_glm(matrix);
}

Vec3 transform_point(const Mat4& matrix, Vec3 point) {
    return matrix.column(0) * point.x + matrix.column(1) * point.y + matrix.column(2) * point.z + matrix.column(3);
}

// The method is from Arvo, "Transforming Axis-Aligned Bounding Boxes", in Graphics Gems.
Box transform_box(const Mat4& matrix, const Box& box) {
    if (box.empty()) return {};
    Box result{matrix.column(3), matrix.column(3)};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const Vec3 low = matrix.column(axis) * box.min[axis];
        const Vec3 high = matrix.column(axis) * box.max[axis];
        result = {result.min + min_each(low, high), result.max + max_each(low, high)};
    }
    return result;
}

Mat4 look_at(Vec3 eye, Vec3 target, Vec3 up) {
    const Vec3 ahead = normalize(target - eye);
    // A view within a millionth of a radian of `up` has no defined roll, so an axis that is far from the view stands
    // in.
    constexpr float parallel_sine_squared = 1e-12F;
    constexpr float near_z_cosine = 0.9F;
    if (length_squared(cross(ahead, up)) < parallel_sine_squared)
        up = std::abs(ahead.z) < near_z_cosine ? Vec3{0, 0, -1} : Vec3{0, 1, 0};
    return from_glm(glm::mat4(glm::lookAtRH(to_glm(eye), to_glm(target), to_glm(up))));
}

Mat4 perspective(float fov_y, float aspect, float near_distance, float far_distance) {
    return from_glm(std::isinf(far_distance) ? glm::infinitePerspective(fov_y, aspect, near_distance)
                                             : glm::perspectiveRH_NO(fov_y, aspect, near_distance, far_distance));
}

Mat4 orthographic(float height, float aspect, float near_distance, float far_distance) {
    const float top = height / 2;
    return from_glm(glm::orthoRH_NO(-top * aspect, top * aspect, -top, top, near_distance, far_distance));
}

Vec4 slerp(Vec4 from, Vec4 to, float share) {
    const glm::quat q = glm::slerp(to_quaternion(from), to_quaternion(to), share);
    return {q.x, q.y, q.z, q.w};
}

}  // namespace leafbin
