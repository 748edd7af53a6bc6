// Materials and images as a scene has them, before any image is decoded.
#pragma once

#include "leafbin/content.h"

namespace leafbin {

struct SourceImage {
    std::string name;
    /// The file that it is in, for messages.
    std::string source;
    std::vector<std::byte> file;
};

struct SourceMaterial {
    /// Its maps refer to images.
    Material material;
    /// For formats that state no alpha mode.
    bool infer_alpha = false;
    /// An image that holds the alpha, where that is apart from the base colour.
    std::uint32_t opacity_image = none;
    friend bool operator==(const SourceMaterial&, const SourceMaterial&) = default;
};

}  // namespace leafbin
