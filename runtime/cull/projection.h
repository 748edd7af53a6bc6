// Everything that culling derives from a camera's matrix.
//
// Depth is measured as *nearness*: 1/w for a perspective camera, and the distance from beyond the far plane for an
// orthographic one. Nearness is positive, grows toward the camera, and changes linearly across the screen over any flat
// surface, whichever depth range the engine uses.
#pragma once

#include <array>
#include <cstdint>

#include "leafbin/view.h"
#include "runtime/cull/screen.h"
#include "runtime/math/geometry.h"

namespace leafbin {

inline constexpr std::uint32_t plane_count = 6;
using Frustum = std::array<Vec4, plane_count>;

/// How much of the screen's width something can cover.
struct ScreenSpan {
    /// From -1 at the left edge to 1 at the right.
    float left = -1, right = 1;
    /// The diameter in pixels.
    float pixels = infinity;
};

class Projection {
public:
    Projection() = default;
    /// `reach` is the largest coordinate that will be tested; the planes allow for its rounding.
    Projection(const Camera& camera, float reach);

    /// The planes' normals point into the frustum.
    const Frustum& frustum() const { return frustum_; }
    bool touches_frustum(const Box& box) const;
    /// False for a singular or non-finite matrix, which can only be tested against planes.
    bool invertible() const { return invertible_; }
    bool is_perspective() const { return perspective_; }
    /// True if the picture is a mirror image, in which front faces wind clockwise.
    bool is_mirrored() const { return screen_.is_mirrored; }
    const ScreenMap& screen() const { return screen_; }
    /// How many metres an orthographic camera shows from the bottom of the picture to its top.
    float orthographic_height() const { return 2 / length(rows_[1].xyz()); }
    /// A perspective camera's position, or the direction towards an orthographic one.
    Vec3 eye() const { return eye_; }

    /// Positive when the camera is in front of the plane through `point`.
    float facing(Vec3 normal, Vec3 point) const { return dot(normal, perspective_ ? eye_ - point : eye_); }
    bool in_front_of(Vec4 plane) const { return dot(plane.xyz(), eye_) + (perspective_ ? plane.w : 0) >= 0; }
    /// A number that grows with the box's distance from the camera. It is good only for sorting, and is never NaN.
    float sort_distance(const Box& box) const {
        const float distance =
            perspective_ ? box.distance_squared(eye_) : -dot(eye_, box.center()) - dot(abs_each(eye_), box.size()) / 2;
        return std::isnan(distance) ? -infinity : distance;
    }
    /// How many pixels a metre covers at the box's nearest corner. It is infinite if the box reaches behind the camera.
    float pixels_per_metre(const Box& box) const;
    float pixels_across(const Box& box) const { return length(box.size()) * pixels_per_metre(box); }

    ScreenSpan span_of(const Sphere& sphere) const {
        const Vec3 p = sphere.center - screen_.anchor;
        const float w = signed_distance(rows_[2], p);
        const float nearest_w = w - sphere.radius * row_lengths_.y;
        if (!(nearest_w > 0)) return {};
        const float x = signed_distance(rows_[0], p) / w;
        const float share = sphere.radius / nearest_w;
        const float half = share * (row_lengths_.x + std::abs(x) * row_lengths_.y);
        return {x - half, x + half, 2 * share * pixel_scale_};
    }

private:
    Frustum frustum_{};
    ScreenMap screen_;
    /// These give x, y and w in clip space, for positions measured from the screen's anchor.
    std::array<Vec4, 3> rows_{};
    Vec3 eye_;
    /// The lengths of the rows that give x and w.
    Vec2 row_lengths_;
    /// How many pixels a metre covers where w is 1.
    float pixel_scale_ = infinity;
    bool perspective_ = true;
    bool invertible_ = false;
};

}  // namespace leafbin
