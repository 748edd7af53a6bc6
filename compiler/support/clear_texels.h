// Spreads colour into the fully transparent texels of an image, which is also known as dilation or alpha bleeding.
#pragma once

#include "compiler/support/image.h"

namespace leafbin {

/// Gives each clear texel the colour of the visible texels near it, and leaves its alpha. A GPU blends colour across
/// the edge of a cut-out whatever the alpha is, so the black that paint programs leave there would show as an outline.
void fill_clear_texels(Image& image);

}  // namespace leafbin
