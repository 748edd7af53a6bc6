// Makes the pixels of one texture, from the image or images that a material names for it.
#pragma once

#include "compiler/model/materials.h"

namespace leafbin {

/// Everything that decides the pixels of one texture. Maps with equal recipes share a texture.
struct Recipe {
    std::uint32_t image = none;
    /// What multiplies each of the image's red, green, blue and alpha.
    std::array<ChannelSource, 4> factors;
    TextureUse use = TextureUse::color;
    /// How the material uses the alpha, or nothing if the pixels are to decide that.
    std::optional<AlphaMode> alpha = AlphaMode::opaque;
    /// The alpha from which a texel shows, if the material turns out to be masked.
    float cutoff = 0;
    friend auto operator<=>(const Recipe&, const Recipe&) = default;
};

struct MadeTexture {
    /// The texture has no pixels if none of its images could be decoded.
    TextureImage texture;
    AlphaMode alpha = AlphaMode::opaque;
    /// The index of an image that turned out to be damaged.
    std::uint32_t broken = none;
};

/// The recipe for one of a material's maps. `map` is an index into the result of maps_of().
Recipe recipe_for(const SourceMaterial& source, std::size_t map);
MadeTexture make_texture(const Recipe& recipe, std::span<const SourceImage> images);

}  // namespace leafbin
