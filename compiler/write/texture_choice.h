// Decides whether block compression suits an image. It keeps only four colours, all on one line, for each block of 4x4
// texels. That is hard to see in a photograph, but it ruins a palette, pixel art, or channels that are unrelated.
#pragma once

#include "compiler/model/materials.h"

namespace leafbin {

/// True if the texture should be stored exactly. `compressed` is what its image looks like after block compression.
bool needs_exact_texels(const TextureImage& texture, const Image& compressed);

/// True if every texel of the texture matters by itself, so that resampling it would do harm.
bool is_palette_or_pixel_art(const TextureImage& texture);

}  // namespace leafbin
