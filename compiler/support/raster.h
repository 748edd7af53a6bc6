// A plain software rasteriser, for the small pictures that are made without a GPU.
#pragma once

#include "runtime/math/geometry.h"

namespace leafbin {

/// Calls visit(x, y, weights) for each pixel whose centre is inside the triangle or on its edge, whichever way the
/// triangle winds. The x and y of the corners are in pixels, and `weights` are barycentric. The image must not be
/// empty.
template <class Visit>
void rasterise(const Corners& c, std::uint32_t width, std::uint32_t height, Visit visit) {
    assert(width > 0 && height > 0);
    const double area = doubled_normal(c).z;
    if (area == 0 || !std::isfinite(area)) return;
    const Box box = bounds_of(c);
    const auto pixel = [](float at, std::uint32_t size) {
        return static_cast<std::uint32_t>(std::clamp(at, 0.0F, static_cast<float>(size - 1)));
    };
    for (std::uint32_t y = pixel(box.min.y, height); y <= pixel(box.max.y, height); ++y) {
        for (std::uint32_t x = pixel(box.min.x, width); x <= pixel(box.max.x, width); ++x) {
            const Vec3 p{static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F, 0};
            const DVec3 weights = DVec3{doubled_normal({p, c[1], c[2]}).z, doubled_normal({c[0], p, c[2]}).z,
                                        doubled_normal({c[0], c[1], p}).z} /
                                  area;
            if (std::min({weights.x, weights.y, weights.z}) >= 0) visit(x, y, weights);
        }
    }
}

/// The z of the triangle at the point with these barycentric weights.
inline float depth_at(const Corners& c, DVec3 weights) {
    return static_cast<float>(dot(weights, DVec3{c[0].z, c[1].z, c[2].z}));
}

}  // namespace leafbin
