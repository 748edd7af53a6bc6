#include "compiler/textures/encode_texture.h"

#include <stb_dxt.h>

#include <cstring>

#include "compiler/core/parallel.h"
#include "runtime/level/texture_format.h"

namespace leafbin {
namespace {

// An image this small is a palette or pixel art, which block compression would ruin for a few bytes.
constexpr std::size_t max_lossless_pixels = 256;

Vec4 to_linear(Rgba8 pixel, TextureUse use) {
    if (use == TextureUse::color) return decode_color(pixel);
    const auto unit = [&](std::size_t channel) { return static_cast<float>(pixel[channel]) / 255; };
    return {unit(0), unit(1), unit(2), unit(3)};
}

Rgba8 from_linear(Vec3 color, float alpha, TextureUse use) {
    if (use == TextureUse::color) return encode_color({color.x, color.y, color.z, alpha});
    constexpr Vec3 middle{0.5F, 0.5F, 0.5F};
    if (use == TextureUse::normals) color = normalize(color - middle) * 0.5F + middle;
    return {to_byte(color.x), to_byte(color.y), to_byte(color.z), to_byte(alpha)};
}

// A box filter in linear light. Weighting by alpha keeps the colour of clear texels out of the fringe.
Image halve(const Image& from, TextureUse use) {
    Image to{next_mip_extent(from.width), next_mip_extent(from.height)};
    to.pixels.resize(std::size_t{to.width} * to.height);
    for_each_index(to.height, 64, [&](std::uint32_t y) {
        for (std::uint32_t x = 0; x < to.width; ++x) {
            Vec3 color;
            float weights = 0;
            float alpha = 0;
            float count = 0;
            for (std::uint32_t v = y * from.height / to.height; v < (y + 1) * from.height / to.height; ++v) {
                for (std::uint32_t u = x * from.width / to.width; u < (x + 1) * from.width / to.width; ++u) {
                    const Vec4 texel = to_linear(from.at(u, v), use);
                    const float weight = texel.w + 1e-4F;
                    color = color + texel.xyz() * weight;
                    weights += weight;
                    alpha += texel.w;
                    ++count;
                }
            }
            to.pixels[std::size_t{y} * to.width + x] = from_linear(color / weights, alpha / count, use);
        }
    });
    return to;
}

void compress_block(const Image& image, std::uint32_t left, std::uint32_t top, TextureFormat format, std::byte* to) {
    const std::size_t channels = format == TextureFormat::bc5 ? 2 : 4;
    std::array<std::uint8_t, 64> block{};
    for (std::uint32_t k = 0; k < 16; ++k) {
        const Rgba8& pixel = image.at(std::min(left + k % 4, image.width - 1), std::min(top + k / 4, image.height - 1));
        std::memcpy(&block[k * channels], pixel.data(), channels);
    }
    auto* bytes = reinterpret_cast<unsigned char*>(to);
    if (format == TextureFormat::bc5) return stb_compress_bc5_block(bytes, block.data());
    stb_compress_dxt_block(bytes, block.data(), format == TextureFormat::bc3 ? 1 : 0, STB_DXT_NORMAL);
}

void append_mip(const Image& image, EncodedTexture& texture) {
    const std::size_t start = texture.data.size();
    texture.data.resize(start + mip_size(texture.format, image.width, image.height));
    if (texture.format == TextureFormat::rgba8) {
        std::memcpy(&texture.data[start], image.pixels.data(), texture.data.size() - start);
        return;
    }
    const std::size_t columns = (image.width + 3) / 4;
    for_each_index((image.height + 3) / 4, 16, [&](std::uint32_t row) {
        for (std::uint32_t column = 0; column < columns; ++column) {
            compress_block(image, column * 4, row * 4, texture.format,
                           &texture.data[start + (row * columns + column) * block_size(texture.format)]);
        }
    });
}

TextureFormat format_for(const Image& image, TextureUse use, bool lossless) {
    if (lossless || image.pixels.size() <= max_lossless_pixels) return TextureFormat::rgba8;
    if (use == TextureUse::normals) return TextureFormat::bc5;
    return std::ranges::any_of(image.pixels, [](Rgba8 pixel) { return pixel[3] < 255; }) ? TextureFormat::bc3
                                                                                         : TextureFormat::bc1;
}

}  // namespace

EncodedTexture encode_texture(std::string name, Image image, TextureUse use, bool lossless) {
    EncodedTexture texture{std::move(name), image.width, image.height, format_for(image, use, lossless),
                           use == TextureUse::color};
    append_mip(image, texture);
    while (image.pixels.size() > 1) {
        image = halve(image, use);
        append_mip(image, texture);
    }
    return texture;
}

}  // namespace leafbin
