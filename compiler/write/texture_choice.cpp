#include "compiler/write/texture_choice.h"

#include <bit>
#include <unordered_set>

namespace leafbin {
namespace {

// An image up to this size costs only a few kilobytes when it is stored exactly.
constexpr std::size_t small_image_texels = std::size_t{64} * 64;
// A photograph can be saved with 256 colours too. One that is larger than this is taken for a palette only if most of
// its texels repeat their neighbour.
constexpr std::size_t medium_image_texels = std::size_t{128} * 128;
// An image that is larger than this is never taken for a palette, because storing it exactly would cost too much.
constexpr std::size_t large_image_texels = std::size_t{1024} * 1024;
constexpr std::size_t palette_colors = 256;

// A palette is stored exactly if compression changes any byte by more than this. The bytes of a colour are sRGB, so
// equal errors are about equally visible.
constexpr int visible_error = 8;
// A map of roughness and metalness is stored exactly if over 1% of its texels change by more than this, out of 255.
constexpr int data_error = 16;

bool has_few_colors(const Image& image) {
    std::unordered_set<std::uint32_t> colors;
    for (const Rgba8 pixel : image.pixels) {
        if (pixel[3] == 255) colors.insert(std::bit_cast<std::uint32_t>(pixel));
        if (colors.size() > palette_colors) return false;
    }
    return true;
}

bool is_mostly_flat(const Image& image) {
    std::size_t repeats = 0;
    for (std::size_t at = 1; at < image.pixels.size(); ++at)
        repeats += image.pixels[at] == image.pixels[at - 1] ? 1 : 0;
    return repeats * 2 >= image.pixels.size();
}

// Counts the visible texels that are off by more than `error` in any of the channels from `first` up to `end`.
std::size_t count_off(const Image& a, const Image& b, std::size_t first, std::size_t end, int error) {
    std::size_t count = 0;
    for (std::size_t at = 0; at < a.pixels.size(); ++at) {
        int worst = 0;
        for (std::size_t c = first; c < end; ++c) worst = std::max(worst, std::abs(a.pixels[at][c] - b.pixels[at][c]));
        count += worst > error && a.pixels[at][3] > 0 ? 1 : 0;
    }
    return count;
}

}  // namespace

bool is_palette_or_pixel_art(const TextureImage& texture) {
    const Image& image = texture.image;
    const std::size_t texels = image.pixels.size();
    if (texture.is_unfiltered || texels <= small_image_texels) return true;
    return texels <= large_image_texels && (texels <= medium_image_texels || is_mostly_flat(image)) &&
           has_few_colors(image);
}

bool needs_exact_texels(const TextureImage& texture, const Image& compressed) {
    const Image& image = texture.image;
    // Roughness is in green and metalness in blue. Where both vary in one block, each bleeds into the other.
    if (texture.use == TextureUse::data && count_off(image, compressed, 1, 3, data_error) * 100 > image.pixels.size())
        return true;
    const std::size_t channels = texture.use == TextureUse::normals ? 2 : 3;
    return count_off(image, compressed, 0, channels, visible_error) > 0 && is_palette_or_pixel_art(texture);
}

}  // namespace leafbin
