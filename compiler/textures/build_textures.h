#pragma once

#include "compiler/core/context.h"
#include "compiler/core/source_material.h"
#include "compiler/textures/encode_texture.h"

namespace leafbin {

struct Surfaces {
    std::vector<Material> materials;
    std::vector<EncodedTexture> textures;
};

/// Encodes the images that the materials use, each distinct one once, and settles the alpha modes that the source
/// left open.
Surfaces build_textures(std::span<const SourceMaterial> materials, std::span<const SourceImage> images,
                        Context& context);

}  // namespace leafbin
