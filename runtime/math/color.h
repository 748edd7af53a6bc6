// sRGB bytes to and from linear floats.
#pragma once

#include <array>
#include <cstdint>

#include "leafbin/math.h"

namespace leafbin {

using Rgba8 = std::array<std::uint8_t, 4>;

/// Rounds a value from 0 to 1 to the nearest of 255 steps. Other values are clamped, and NaN gives 0.
constexpr std::uint8_t to_byte(float unit) {
    const int halves = unit > 0 ? static_cast<int>(std::min(unit, 1.0F) * 510) : 0;
    return static_cast<std::uint8_t>((halves + 1) / 2);
}

/// The largest difference between the channels of two linear colours, as the eye sees it: 1 is about black to white,
/// and a step near black counts for much more than the same step near white. The curve is close to sRGB's.
inline float seen_difference(Vec3 a, Vec3 b) {
    // Adding this much linear light keeps the curve's slope finite at black, as sRGB's linear segment does.
    constexpr float black_offset = 0.0015F;
    const auto seen = [](float linear) { return std::sqrt(std::max(linear, 0.0F) + black_offset); };
    return std::max(
        {std::abs(seen(a.x) - seen(b.x)), std::abs(seen(a.y) - seen(b.y)), std::abs(seen(a.z) - seen(b.z))});
}

float srgb_to_linear(float encoded);
/// These convert between sRGB bytes and linear floats. Alpha is linear in both forms.
Vec4 decode_color(Rgba8 color);
Rgba8 encode_color(Vec4 color);

}  // namespace leafbin
