// Keeps cut-outs from thinning with distance, after Castano, "Computing Alpha Mipmaps". Averaging a fine pattern, such
// as pine needles, brings its alpha below the cutoff everywhere. So each mip's alpha is scaled until as much of it
// passes the cutoff as of the full-size image.
#pragma once

#include "compiler/support/image.h"

namespace leafbin {

/// The fraction of the image, as a GPU filters it, whose alpha is at least `cutoff` (0 to 1).
float coverage_of(const Image& image, float cutoff);

/// Returns the image with its alpha scaled so that its coverage is as near to `coverage` as it can be.
Image with_coverage(Image image, float cutoff, float coverage);

}  // namespace leafbin
