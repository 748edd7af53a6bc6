// Makes each texture's mip chain, and compresses it in blocks of 4x4 texels with stb_dxt.
#include "compiler/write/encode_texture.h"

#include <stb_dxt.h>

#include <cstring>
#include <map>

#include "compiler/support/parallel.h"
#include "runtime/level/texture_format.h"
#include "runtime/math/geometry.h"

namespace leafbin {
namespace {

// An image this small is a palette or pixel art, which block compression would ruin for a few bytes.
constexpr std::size_t max_lossless_pixels = 256;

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

EncodedTexture encode_texture(TextureImage texture, bool lossless) {
    auto& [name, image, use] = texture;
    assert(!image.pixels.empty() && image.pixels.size() == std::size_t{image.width} * image.height);
    EncodedTexture encoded{std::move(name), image.width, image.height, format_for(image, use, lossless),
                           use == TextureUse::color};
    append_mip(image, encoded);
    while (image.pixels.size() > 1) {
        image = halve(image, use);
        append_mip(image, encoded);
    }
    return encoded;
}

std::vector<EncodedTexture> encode_textures(std::vector<TextureImage> textures, std::span<Material> materials,
                                            bool lossless) {
    std::vector<EncodedTexture> all(textures.size());
    for_each_index(all.size(), 1, [&](std::uint32_t t) { all[t] = encode_texture(std::move(textures[t]), lossless); });

    const auto content = [&](std::uint32_t t) {
        return std::tie(all[t].width, all[t].height, all[t].format, all[t].srgb, all[t].data);
    };
    const auto before = [&](std::uint32_t a, std::uint32_t b) { return content(a) < content(b); };
    std::map<std::uint32_t, std::uint32_t, decltype(before)> seen(before);
    std::vector<std::uint32_t> stored_as;
    for (std::uint32_t t = 0; t < all.size(); ++t)
        stored_as.push_back(seen.try_emplace(t, count_of(seen)).first->second);

    std::vector<EncodedTexture> distinct;
    for (std::uint32_t t = 0; t < all.size(); ++t) {
        if (stored_as[t] == distinct.size()) distinct.push_back(std::move(all[t]));
    }
    for (Material& material : materials) {
        for (TextureMap& map : material.maps) map.texture = map.texture != none ? stored_as[map.texture] : none;
    }
    return distinct;
}

}  // namespace leafbin
