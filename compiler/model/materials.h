// Materials and their images, as a scene file has them and as the later stages see them.
#pragma once

#include "compiler/support/image.h"
#include "leafbin/content.h"

namespace leafbin {

/// An image file that has not been decoded yet.
struct SourceImage {
    std::string name;
    /// The scene that refers to the image, for messages.
    std::string source;
    std::vector<std::byte> file;
};

/// One channel of a texture that comes from an image of its own.
struct ChannelSource {
    /// As a `channel`, this takes the alpha of an image that has any, and otherwise the red.
    static constexpr std::uint8_t alpha_or_red = 4;

    std::uint32_t image = none;
    std::uint8_t channel = 0;
    /// The value that a texel of 0 stands for.
    float at_black = 0;
    /// The value that a texel of 255 stands for.
    float at_white = 1;
    friend auto operator<=>(const ChannelSource&, const ChannelSource&) = default;
};

/// Glass is drawn as a blended surface. Fully transmissive glass lets this share of the background through, and not all
/// of it, so that the pane can still be seen.
inline constexpr float glass_clearness = 0.75F;

struct SourceMaterial {
    /// Here the `texture` of each map is an index into Assets::images.
    Material material;
    /// True if the format has no alpha mode, so that one must be chosen by looking at the texture.
    bool infer_alpha = false;
    /// These multiply the alpha of the base colour map, and the green and blue of the metallic-roughness map. A map
    /// that has no image of its own is white, and still says how the texture is sampled.
    ChannelSource opacity, roughness, metallic;
    /// True for the sky of a brush map. It is not drawn, and a ray of a bake that reaches it sees the sun and the sky.
    bool is_sky = false;
    friend bool operator==(const SourceMaterial&, const SourceMaterial&) = default;
};

/// What the bytes of an image mean. It decides how they are filtered and compressed.
enum class TextureUse : std::uint8_t {
    color,    ///< sRGB colour with linear alpha.
    data,     ///< Linear values, such as metalness and roughness.
    normals,  ///< Unit vectors in tangent space.
};

/// A texture as plain pixels. It stays so until the write stage, so that earlier stages read the real colours.
struct TextureImage {
    std::string name;
    Image image;
    TextureUse use = TextureUse::color;
    /// For a cut-out, the alpha (0 to 1) from which a texel shows. It is 0 for any other texture.
    float alpha_cutoff = 0;
    /// True if a material magnifies it without filtering, so that each texel shows as a square.
    bool is_unfiltered = false;
    /// If its file had it compressed in a way that suits its use, these are the file's mips, largest first.
    std::vector<std::vector<std::byte>> blocks;
    TextureFormat block_format = TextureFormat::rgba8;
};

/// Returns the next mip: half the width and height, rounded down, and at least 1.
Image halve(const Image& from, TextureUse use);

}  // namespace leafbin
