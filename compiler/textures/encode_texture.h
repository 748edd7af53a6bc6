#pragma once

#include "compiler/textures/image.h"
#include "leafbin/content.h"

namespace leafbin {

enum class TextureUse : std::uint8_t { color, data, normals };

struct EncodedTexture {
    std::string name;
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    TextureFormat format = TextureFormat::rgba8;
    bool srgb = false;
    /// Every mip level, as the schema lays them out.
    std::vector<std::byte> data;
};

/// Makes the mip chain, and compresses it unless it is to be lossless or is too small to gain.
EncodedTexture encode_texture(std::string name, Image image, TextureUse use, bool lossless);

}  // namespace leafbin
