// The sizes of textures in each format, and how to read one texel on the CPU.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "leafbin/content.h"

namespace leafbin {

/// The bytes that a compressed format takes for a texel block, which is 4x4 texels.
constexpr std::size_t block_size(TextureFormat format) {
    return format == TextureFormat::bc1 ? 8 : 16;
}

constexpr std::size_t mip_size(TextureFormat format, std::size_t width, std::size_t height) {
    if (format == TextureFormat::rgba8) return width * height * 4;
    return ((width + 3) / 4) * ((height + 3) / 4) * block_size(format);
}

constexpr std::uint32_t next_mip_extent(std::uint32_t extent) {
    return std::max(extent / 2, 1U);
}

/// The column and row of the texel that a map shows at these coordinates. The caller passes the cosine and
/// sine of TextureMap::rotation, because the compiler must use its own trigonometry.
inline std::array<std::uint32_t, 2> texel_place(const TextureMap& map, Vec2 uv, double cosine, double sine,
                                                std::uint32_t width, std::uint32_t height) {
    const auto wrapped = [](double coordinate, Wrap wrap, std::uint32_t size) {
        if (wrap == Wrap::repeat) coordinate -= std::floor(coordinate);
        if (wrap == Wrap::mirror) coordinate = std::abs(std::remainder(coordinate, 2));
        return coordinate > 0 ? static_cast<std::uint32_t>(std::min(coordinate * size, size - 1.0)) : 0;
    };
    const double u = uv.x * map.scale.x;
    const double v = uv.y * map.scale.y;
    return {wrapped(u * cosine + v * sine + map.offset.x, map.wrap_u, width),
            wrapped(v * cosine - u * sine + map.offset.y, map.wrap_v, height)};
}

/// Returns the texel at column x and row y as RGBA bytes.
std::array<std::uint8_t, 4> decode_texel(TextureFormat format, const Mip& mip, std::size_t x, std::size_t y);

}  // namespace leafbin
