#include "compiler/write/mask_coverage.h"

#include <numeric>

namespace leafbin {
namespace {

using Histogram = std::array<std::uint64_t, 256>;

// Counts the alpha values that bilinear filtering gives, at four places between each texel and its neighbours.
Histogram filtered_alphas(const Image& image) {
    Histogram counts{};
    for (std::uint32_t y = 0; y < image.height; ++y) {
        const std::uint32_t below = std::min(y + 1, image.height - 1);
        for (std::uint32_t x = 0; x < image.width; ++x) {
            const std::uint32_t right = std::min(x + 1, image.width - 1);
            for (const int v : {1, 3}) {
                for (const int u : {1, 3}) {
                    const int top = image.at(x, y)[3] * (4 - u) + image.at(right, y)[3] * u;
                    const int bottom = image.at(x, below)[3] * (4 - u) + image.at(right, below)[3] * u;
                    ++counts[(top * (4 - v) + bottom * v + 8) / 16];
                }
            }
        }
    }
    return counts;
}

float share_from(const Histogram& counts, std::size_t least) {
    return static_cast<float>(std::accumulate(counts.begin() + least, counts.end(), 0.0) /
                              std::accumulate(counts.begin(), counts.end(), 0.0));
}

std::size_t least_passing(float cutoff) {
    return static_cast<std::size_t>(std::clamp(std::ceil(cutoff * 255), 1.0F, 255.0F));
}

}  // namespace

float coverage_of(const Image& image, float cutoff) {
    return share_from(filtered_alphas(image), least_passing(cutoff));
}

Image with_coverage(Image image, float cutoff, float coverage) {
    const Histogram counts = filtered_alphas(image);
    const std::size_t at_cutoff = least_passing(cutoff);
    // Of the alpha values that would do equally well as the cutoff, the nearest to the real one changes least.
    const auto miss = [&](std::size_t alpha) {
        return std::pair(std::abs(share_from(counts, alpha) - coverage),
                         std::max(alpha, at_cutoff) - std::min(alpha, at_cutoff));
    };
    std::size_t best = at_cutoff;
    for (std::size_t alpha = 1; alpha < counts.size(); ++alpha) {
        if (miss(alpha) < miss(best)) best = alpha;
    }
    for (Rgba8& pixel : image.pixels)
        pixel[3] = static_cast<std::uint8_t>(std::min<std::size_t>((pixel[3] * at_cutoff + best / 2) / best, 255));
    return image;
}

}  // namespace leafbin
