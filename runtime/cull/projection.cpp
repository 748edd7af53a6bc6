#include "runtime/cull/projection.h"

#include <glm/mat4x4.hpp>
#include <glm/matrix.hpp>

namespace leafbin {
namespace {

Vec4 narrow(const glm::dvec4& v) {
    return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z), static_cast<float>(v.w)};
}

glm::dvec4 row_of(const Mat4& matrix, std::size_t row) {
    return {matrix.m[row], matrix.m[4 + row], matrix.m[8 + row], matrix.m[12 + row]};
}

// Twice the spacing of floats at 1. It bounds the relative error of evaluating a plane equation in floats.
constexpr double relative_rounding = 2.4e-7;

// How far floats could be off in evaluating this row at any point whose coordinates are within `reach`.
double rounding_of(const glm::dvec4& row, double reach) {
    return relative_rounding * ((std::abs(row.x) + std::abs(row.y) + std::abs(row.z)) * reach + std::abs(row.w));
}

}  // namespace

// The planes are sums and differences of the matrix's rows, as in Gribb and Hartmann, "Fast Extraction of Viewing
// Frustum Planes".
Projection::Projection(const Camera& camera, float reach) {
    const Mat4& matrix = camera.view_projection;
    const glm::dvec4 x = row_of(matrix, 0);
    const glm::dvec4 y = row_of(matrix, 1);
    const glm::dvec4 z = row_of(matrix, 2);
    const glm::dvec4 w = row_of(matrix, 3);
    glm::dvec4 near_plane = camera.depth_range == DepthRange::minus_one_to_one ? w + z : z;
    glm::dvec4 far_plane = w - z;
    if (camera.depth_range == DepthRange::one_to_zero) std::swap(near_plane, far_plane);

    const std::array planes{w + x, w - x, w + y, w - y, near_plane, far_plane};
    const std::array sources{x, y, z};
    for (std::size_t p = 0; p < plane_count; ++p) {
        const double slack = rounding_of(w, reach) + rounding_of(sources[p / 2], reach);
        frustum_[p] = narrow(planes[p] + glm::dvec4(0, 0, 0, slack));
    }

    perspective_ = w.x != 0 || w.y != 0 || w.z != 0;
    const glm::dvec4 nearness = perspective_ ? glm::dvec4(0, 0, 0, 1) : far_plane + w;
    // This matrix has nearness in place of depth, so its inverse does not depend on where the near plane is.
    const glm::dmat4 forth = glm::transpose(glm::dmat4(x, y, w, nearness));
    const glm::dmat4 back = glm::inverse(forth);
    screen_.is_mirrored = glm::determinant(forth) > 0;
    eye_ = narrow(back[3]).xyz();
    screen_.anchor = perspective_ ? eye_ : narrow(back[2] + back[3] * 2.0).xyz();
    invertible_ = is_finite(eye_) && is_finite(screen_.anchor);
    if (!invertible_) {
        eye_ = {};
        return;
    }
    if (!perspective_) eye_ = normalize(eye_);

    const glm::dvec4 anchor(screen_.anchor.x, screen_.anchor.y, screen_.anchor.z, 1);
    const auto from_anchor = [&](const glm::dvec4& row) { return narrow({glm::dvec3(row), glm::dot(row, anchor)}); };
    rows_ = {from_anchor(x), from_anchor(y), from_anchor(w)};
    screen_.x = from_anchor((x + w) * (camera.width / 2.0));
    screen_.y = from_anchor((y + w) * (camera.height / 2.0));
    screen_.w = from_anchor(w);
    screen_.nearness = from_anchor(nearness);
    screen_.past_near = from_anchor(near_plane);
    row_lengths_ = {length(rows_[0].xyz()), length(rows_[2].xyz())};
    pixel_scale_ = std::max(length(rows_[0].xyz()) * static_cast<float>(camera.width),
                            length(rows_[1].xyz()) * static_cast<float>(camera.height)) /
                   2;
}

bool Projection::touches_frustum(const Box& box) const {
    return !box.empty() && std::ranges::none_of(frustum_, [&](const Vec4& plane) {
        const Vec3 inmost{plane.x < 0 ? box.min.x : box.max.x, plane.y < 0 ? box.min.y : box.max.y,
                          plane.z < 0 ? box.min.z : box.max.z};
        return signed_distance(plane, inmost) < 0;
    });
}

float Projection::pixels_per_metre(const Box& box) const {
    const float w =
        signed_distance(rows_[2], box.center() - screen_.anchor) - dot(abs_each(rows_[2].xyz()), box.size()) / 2;
    return w > 0 ? pixel_scale_ / w : infinity;
}

}  // namespace leafbin
