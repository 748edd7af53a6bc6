// The sRGB transfer function, as IEC 61966-2-1 defines it.
#include "runtime/math/color.h"

#include <cassert>

namespace leafbin {
namespace {

// Lookup tables that convert in both directions without calling pow().
struct Tables {
    /// Linear light from 0 to 1 is cut into this many equal steps. Each is narrower than any byte's range.
    static constexpr std::size_t steps = 4096;
    /// The linear value of each byte.
    std::array<float, 256> linear{};
    /// The linear value from which each byte rounds up to the next.
    std::array<float, 256> ceiling{};
    /// The byte at the start of each step of linear light.
    std::array<std::uint8_t, steps + 1> lowest{};

    Tables() {
        for (std::size_t byte = 0; byte < 256; ++byte) {
            linear[byte] = srgb_to_linear(static_cast<float>(byte) / 255);
            ceiling[byte] = srgb_to_linear((static_cast<float>(byte) + 0.5F) / 255);
        }
        std::uint8_t byte = 0;
        for (std::size_t step = 0; step <= steps; ++step) {
            while (ceiling[byte] <= static_cast<float>(step) / steps) ++byte;
            assert((step == 0 || byte <= lowest[step - 1] + 1) && "encode() looks only one byte further");
            lowest[step] = byte;
        }
    }

    std::uint8_t encode(float value) const {
        value = value > 0 ? std::min(value, 1.0F) : 0;
        const std::uint8_t byte = lowest[static_cast<std::size_t>(value * steps)];
        return value >= ceiling[byte] ? static_cast<std::uint8_t>(byte + 1) : byte;
    }
};

const Tables& tables() {
    static const Tables instance;
    return instance;
}

}  // namespace

float srgb_to_linear(float encoded) {
    return encoded <= 0.04045F ? encoded / 12.92F : static_cast<float>(std::pow((encoded + 0.055) / 1.055, 2.4));
}

Vec4 decode_color(Rgba8 color) {
    const Tables& t = tables();
    return {t.linear[color[0]], t.linear[color[1]], t.linear[color[2]], static_cast<float>(color[3]) / 255};
}

Rgba8 encode_color(Vec4 color) {
    const Tables& t = tables();
    return {t.encode(color.x), t.encode(color.y), t.encode(color.z), to_byte(color.w)};
}

}  // namespace leafbin
