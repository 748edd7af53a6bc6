#pragma once

#include <cstdint>

#include "leafbin/math.h"

namespace leafbin {

/// A linear colour that is unlike those of nearby indices.
constexpr Vec3 distinct_color(std::uint32_t index) {
    const auto channel = [&](std::uint32_t step) {
        const float share = static_cast<float>(((index + 1) * step) >> 24U) / 255;
        return 0.06F + 0.84F * share * share;
    };
    return {channel(0xD1B5'4A33U), channel(0xABC9'8389U), channel(0x8CB9'2BA7U)};
}

}  // namespace leafbin
