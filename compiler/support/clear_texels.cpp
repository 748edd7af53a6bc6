// This is the pull-push method of Gortler et al., "The Lumigraph". The image is halved again and again, averaging only
// what is visible, until no texel is clear. On the way back up, each clear texel takes the colour of its parent.
#include "compiler/support/clear_texels.h"

namespace leafbin {
namespace {

// Below this alpha (out of 255), a texel's own colour does not show even when it is blended.
constexpr std::uint8_t least_visible_alpha = 4;

bool is_clear(Rgba8 pixel) {
    return pixel[3] < least_visible_alpha;
}

// Each texel of the result averages the 4x4 texels around its own 2x2, so that a clear texel on an edge always gets the
// colour of its visible neighbour. It is opaque if any of them is visible.
Image pulled(const Image& image) {
    Image half{(image.width + 1) / 2, (image.height + 1) / 2};
    half.pixels.resize(std::size_t{half.width} * half.height);
    for (std::uint32_t y = 0; y < half.height; ++y) {
        for (std::uint32_t x = 0; x < half.width; ++x) {
            std::array<std::uint32_t, 4> sum{};
            for (std::uint32_t v = std::max(2 * y, 1U) - 1; v < std::min(2 * y + 3, image.height); ++v) {
                for (std::uint32_t u = std::max(2 * x, 1U) - 1; u < std::min(2 * x + 3, image.width); ++u) {
                    const Rgba8 pixel = image.at(u, v);
                    const std::uint32_t weight = is_clear(pixel) ? 0 : pixel[3];
                    for (std::size_t c = 0; c < 3; ++c) sum[c] += pixel[c] * weight;
                    sum[3] += weight;
                }
            }
            if (sum[3] == 0) continue;
            const auto mean = [&](std::size_t c) { return static_cast<std::uint8_t>((sum[c] + sum[3] / 2) / sum[3]); };
            half.pixels[std::size_t{y} * half.width + x] = {mean(0), mean(1), mean(2), 255};
        }
    }
    return half;
}

}  // namespace

void fill_clear_texels(Image& image) {
    if (std::ranges::none_of(image.pixels, is_clear) || std::ranges::all_of(image.pixels, is_clear)) return;
    Image parent = pulled(image);
    fill_clear_texels(parent);
    for (std::uint32_t y = 0; y < image.height; ++y) {
        for (std::uint32_t x = 0; x < image.width; ++x) {
            Rgba8& pixel = image.pixels[std::size_t{y} * image.width + x];
            const Rgba8 near = parent.at(x / 2, y / 2);
            if (is_clear(pixel)) pixel = {near[0], near[1], near[2], pixel[3]};
        }
    }
}

}  // namespace leafbin
