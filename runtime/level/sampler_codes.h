// The numbers that OpenGL gives to sampler settings. glTF files use the same ones.
#pragma once

#include <array>

#include "leafbin/content.h"

namespace leafbin {

constexpr int wrap_code(Wrap wrap) {
    constexpr int repeat = 10497;
    constexpr int clamp_to_edge = 33071;
    constexpr int mirrored_repeat = 33648;
    return std::array{repeat, clamp_to_edge, mirrored_repeat}[static_cast<std::size_t>(wrap)];
}

/// A magnification filter has the code of the same filter with MipFilter::off.
constexpr int filter_code(Filter filter, MipFilter mip_filter = MipFilter::off) {
    constexpr std::array codes{
        std::array{9987, 9986},  // GL_LINEAR_MIPMAP_LINEAR and GL_NEAREST_MIPMAP_LINEAR
        std::array{9985, 9984},  // GL_LINEAR_MIPMAP_NEAREST and GL_NEAREST_MIPMAP_NEAREST
        std::array{9729, 9728},  // GL_LINEAR and GL_NEAREST
    };
    return codes[static_cast<std::size_t>(mip_filter)][static_cast<std::size_t>(filter)];
}

}  // namespace leafbin
