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

struct SourceMaterial {
    /// Here the `texture` of each map is an index into Assets::images.
    Material material;
    /// True if the format has no alpha mode, so that one must be chosen by looking at the texture.
    bool infer_alpha = false;
    /// The image that holds the alpha, in formats that keep it apart from the base colour.
    std::uint32_t opacity_image = none;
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
};

/// The next mip level: half the width and height, rounded down, and at least 1.
Image halve(const Image& from, TextureUse use);

}  // namespace leafbin
