// The numbers that OpenGL gives to sampler settings. glTF files use the same ones.
#pragma once

#include <array>

#include "leafbin/content.h"

namespace leafbin {

constexpr int wrap_code(Wrap wrap) {
    return std::array{10497, 33071, 33648}[static_cast<std::size_t>(wrap)];
}

/// A magnification filter has the code of the same filter with MipFilter::off.
constexpr int filter_code(Filter filter, MipFilter mip_filter = MipFilter::off) {
    constexpr std::array codes{std::array{9987, 9986}, std::array{9985, 9984}, std::array{9729, 9728}};
    return codes[static_cast<std::size_t>(mip_filter)][static_cast<std::size_t>(filter)];
}

}  // namespace leafbin
