// Turns the pixels of textures into the mips that a level stores.
#pragma once

#include "compiler/model/materials.h"

namespace leafbin {

struct EncodedTexture {
    std::string name;
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    TextureFormat format = TextureFormat::rgba8;
    bool srgb = false;
    /// Every mip, as the schema lays them out.
    std::vector<std::byte> data;
};

/// Makes the mip chain, and compresses it unless it is to be lossless or compression does not suit it. A compressed
/// texture is enlarged to a multiple of 4 each way.
EncodedTexture encode_texture(TextureImage texture, bool lossless);

/// Encodes all of a level's textures. Those that come out the same are stored once, and the maps of `materials` are
/// renumbered to match.
std::vector<EncodedTexture> encode_textures(std::vector<TextureImage> textures, std::span<Material> materials,
                                            bool lossless);

}  // namespace leafbin
