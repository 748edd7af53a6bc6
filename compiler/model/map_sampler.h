// Reads a material's texture on the CPU, at the nearest texel.
#pragma once

#include "compiler/support/angles.h"
#include "compiler/support/image.h"
#include "leafbin/content.h"

namespace leafbin {

constexpr Vec3 product(Vec3 a, Vec3 b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z};
}

constexpr Vec4 product(Vec4 a, Vec4 b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z, a.w * b.w};
}

class MapSampler {
public:
    /// The image must outlive this. Without one, every texel is white.
    MapSampler(const TextureMap& map, const Image* image)
        : map_(map),
          image_(image),
          cosine_(cos_degrees(map.rotation * (180 / std::numbers::pi))),
          sine_(sin_degrees(map.rotation * (180 / std::numbers::pi))) {}

    Rgba8 at(const Vertex& vertex) const { return at(coordinates_of(vertex)); }
    Vec2 coordinates_of(const Vertex& vertex) const { return map_.uv_set == 0 ? vertex.uv0 : vertex.uv1; }

    Rgba8 at(Vec2 uv) const {
        if (image_ == nullptr) return {255, 255, 255, 255};
        const double u = uv.x * map_.scale.x;
        const double v = uv.y * map_.scale.y;
        return image_->at(texel_at(u * cosine_ + v * sine_ + map_.offset.x, map_.wrap_u, image_->width),
                          texel_at(v * cosine_ - u * sine_ + map_.offset.y, map_.wrap_v, image_->height));
    }

private:
    static std::uint32_t texel_at(double coordinate, Wrap wrap, std::uint32_t size) {
        if (wrap == Wrap::repeat) coordinate -= std::floor(coordinate);
        if (wrap == Wrap::mirror) coordinate = std::abs(std::remainder(coordinate, 2));
        return coordinate > 0 ? static_cast<std::uint32_t>(std::min(coordinate * size, size - 1.0)) : 0;
    }

    TextureMap map_;
    const Image* image_;
    double cosine_;
    double sine_;
};

}  // namespace leafbin
