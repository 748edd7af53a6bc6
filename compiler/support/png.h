// Writes PNG files. The viewer builds this file too, for its screenshots.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace leafbin {

/// The bytes of a PNG file. `pixels` has the top row first, and 3 (RGB) or 4 (RGBA) bytes for each pixel.
std::vector<std::byte> encode_png(std::uint32_t width, std::uint32_t height, std::span<const std::byte> pixels);

}  // namespace leafbin
