#pragma once

#include <cstddef>
#include <cstdint>

#include "leafbin/content.h"

namespace leafbin {

/// Bytes in a block of 4x4 texels.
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

}  // namespace leafbin
