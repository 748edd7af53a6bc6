// Makes the next mip of an image.
#include "compiler/model/materials.h"

#include <cassert>

#include "compiler/support/parallel.h"
#include "runtime/level/texture_format.h"

namespace leafbin {
namespace {

// This is added to each texel's weight, so that an area that is wholly clear still has an average colour.
constexpr float least_texel_weight = 1e-4F;

Vec4 to_linear(Rgba8 pixel, TextureUse use) {
    if (use == TextureUse::color) return decode_color(pixel);
    const auto unit = [&](std::size_t channel) { return static_cast<float>(pixel[channel]) / 255; };
    return {unit(0), unit(1), unit(2), unit(3)};
}

Rgba8 from_linear(Vec3 color, float alpha, TextureUse use) {
    if (use == TextureUse::color) return encode_color({color.x, color.y, color.z, alpha});
    constexpr Vec3 middle{0.5F, 0.5F, 0.5F};
    if (use == TextureUse::normals) color = normalize(color - middle) * 0.5F + middle;
    return {to_byte(color.x), to_byte(color.y), to_byte(color.z), to_byte(alpha)};
}

}  // namespace

// This is a box filter in linear light. Each texel is weighted by its alpha, so that the colour of clear texels does
// not bleed into the edge of a cut-out.
Image halve(const Image& from, TextureUse use) {
    assert(!from.pixels.empty() && from.pixels.size() == std::size_t{from.width} * from.height);
    Image to{next_mip_extent(from.width), next_mip_extent(from.height)};
    to.pixels.resize(std::size_t{to.width} * to.height);
    for_each_index(to.height, 64, [&](std::uint32_t y) {
        for (std::uint32_t x = 0; x < to.width; ++x) {
            Vec3 color;
            float weights = 0;
            float alpha = 0;
            float count = 0;
            for (std::uint32_t v = y * from.height / to.height; v < (y + 1) * from.height / to.height; ++v) {
                for (std::uint32_t u = x * from.width / to.width; u < (x + 1) * from.width / to.width; ++u) {
                    const Vec4 texel = to_linear(from.at(u, v), use);
                    const float weight = texel.w + least_texel_weight;
                    color = color + texel.xyz() * weight;
                    weights += weight;
                    alpha += texel.w;
                    ++count;
                }
            }
            to.pixels[std::size_t{y} * to.width + x] = from_linear(color / weights, alpha / count, use);
        }
    });
    return to;
}

}  // namespace leafbin
