// Reads a material's texture on the CPU, at the nearest texel.
#pragma once

#include "compiler/support/angles.h"
#include "compiler/support/image.h"
#include "runtime/level/texture_format.h"

namespace leafbin {

constexpr Vec3 product(Vec3 a, Vec3 b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z};
}

constexpr Vec4 product(Vec4 a, Vec4 b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z, a.w * b.w};
}

class MapSampler {
public:
    /// The image must outlive the sampler. If it is null, every texel is white.
    MapSampler(const TextureMap& map, const Image* image)
        : map_(map),
          image_(image),
          cosine_(cos_degrees(map.rotation * (180 / std::numbers::pi))),
          sine_(sin_degrees(map.rotation * (180 / std::numbers::pi))) {}

    Rgba8 at(const Vertex& vertex) const { return at(coordinates_of(vertex)); }
    Vec2 coordinates_of(const Vertex& vertex) const { return map_.uv_set == 0 ? vertex.uv0 : vertex.uv1; }

    Rgba8 at(Vec2 uv) const {
        if (image_ == nullptr) return {255, 255, 255, 255};
        const auto [x, y] = texel_place(map_, uv, cosine_, sine_, image_->width, image_->height);
        return image_->at(x, y);
    }

private:
    TextureMap map_;
    const Image* image_;
    double cosine_;
    double sine_;
};

}  // namespace leafbin
