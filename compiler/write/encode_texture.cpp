// Makes each texture's mip chain, and compresses it in blocks of 4x4 texels with stb_dxt where that suits it.
#include "compiler/write/encode_texture.h"

#include <stb_dxt.h>

#include <cstring>
#include <map>

#include "compiler/support/parallel.h"
#include "compiler/write/mask_coverage.h"
#include "compiler/write/texture_choice.h"
#include "leafbin/level.h"
#include "runtime/level/material_maps.h"
#include "runtime/level/texture_format.h"
#include "runtime/math/geometry.h"

namespace leafbin {
namespace {

// Compressing an image this small would save only a few bytes.
constexpr std::size_t max_tiny_texels = 256;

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

EncodedTexture with_top_mip(const TextureImage& texture, TextureFormat format) {
    EncodedTexture encoded{texture.name, texture.image.width, texture.image.height, format,
                           texture.use == TextureUse::color};
    append_mip(texture.image, encoded);
    return encoded;
}

TextureFormat block_format_for(const TextureImage& texture) {
    if (texture.use == TextureUse::normals) return TextureFormat::bc5;
    const bool has_alpha = std::ranges::any_of(texture.image.pixels, [](Rgba8 pixel) { return pixel[3] < 255; });
    return has_alpha ? TextureFormat::bc3 : TextureFormat::bc1;
}

// Chooses the format and encodes the largest mip. It may enlarge the texture's image to whole blocks.
EncodedTexture start_encoding(TextureImage& texture, bool lossless) {
    Image& image = texture.image;
    // Direct3D and WebGPU refuse a compressed texture that is not whole blocks.
    const bool is_whole_blocks = image.width % 4 == 0 && image.height % 4 == 0;
    if (lossless || image.pixels.size() <= max_tiny_texels || (!is_whole_blocks && is_palette_or_pixel_art(texture)))
        return with_top_mip(texture, TextureFormat::rgba8);

    EncodedTexture blocks = with_top_mip(texture, block_format_for(texture));
    if (texture.use == TextureUse::data || is_palette_or_pixel_art(texture)) {
        const Image compressed =
            image_from(image.width, image.height, decode_mip(blocks.format, {image.width, image.height, blocks.data}));
        if (needs_exact_texels(texture, compressed)) return with_top_mip(texture, TextureFormat::rgba8);
    }
    if (is_whole_blocks) return blocks;
    image = enlarged(image, (image.width + 3) / 4 * 4, (image.height + 3) / 4 * 4);
    return with_top_mip(texture, blocks.format);
}

}  // namespace

EncodedTexture encode_texture(TextureImage texture, bool lossless) {
    Image& image = texture.image;
    assert(!image.pixels.empty() && image.pixels.size() == std::size_t{image.width} * image.height);
    const bool is_mask = texture.alpha_cutoff > 0;
    // An artist's blocks are kept, because compressing them again would lose more. A mask's mips must keep its
    // coverage, so those are always made here.
    std::span<const std::vector<std::byte>> given = texture.blocks;
    if (lossless) given = {};
    if (is_mask && given.size() > 1) given = given.first(1);
    EncodedTexture encoded = given.empty() ? start_encoding(texture, lossless)
                                           : EncodedTexture{texture.name, image.width, image.height,
                                                            texture.block_format, texture.use == TextureUse::color};
    for (const std::vector<std::byte>& mip : given) encoded.data.insert(encoded.data.end(), mip.begin(), mip.end());
    const float coverage = is_mask ? coverage_of(image, texture.alpha_cutoff) : 0;
    for (std::size_t mip = 1; image.pixels.size() > 1; ++mip) {
        image = halve(image, texture.use);
        if (mip >= given.size())
            append_mip(is_mask ? with_coverage(image, texture.alpha_cutoff, coverage) : image, encoded);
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
    stored_as.reserve(all.size());
    for (std::uint32_t t = 0; t < all.size(); ++t)
        stored_as.push_back(seen.try_emplace(t, count_of(seen)).first->second);

    std::vector<EncodedTexture> distinct;
    for (std::uint32_t t = 0; t < all.size(); ++t) {
        if (stored_as[t] == distinct.size()) distinct.push_back(std::move(all[t]));
    }
    for (Material& material : materials) {
        for (TextureMap* map : maps_of(material)) map->texture = map->texture != none ? stored_as[map->texture] : none;
    }
    return distinct;
}

}  // namespace leafbin
