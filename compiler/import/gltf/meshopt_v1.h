// What KHR_meshopt_compression adds to EXT_meshopt_compression, and meshoptimizer 0.18 therefore lacks.
#pragma once

#include <cstddef>
#include <span>

namespace leafbin {

/// The most bytes that an element of either version may have.
inline constexpr std::size_t max_meshopt_stride = 256;

bool is_meshopt_v1(std::span<const std::byte> stream);
/// Fills `to` with elements of `stride` bytes, which must be a multiple of 4 up to the limit. Fails if the stream is
/// damaged.
void decode_meshopt_v1(std::span<const std::byte> stream, std::size_t stride, std::span<std::byte> to);
/// Turns colours of 4 or 8 bytes from YCoCg back to RGBA, in place.
void undo_color_filter(std::span<std::byte> colors, std::size_t stride);

}  // namespace leafbin
