// Merges the vertices that are at one point and alike in every attribute.
#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

struct WeldTolerances {
    float normal_degrees = 0;
    /// In texture repeats.
    float uv = 0;
    /// As a share of full brightness, in sRGB.
    float color = 0;
};

/// Makes the triangles of a snapped soup share vertices that are at one point and alike in every attribute.
/// Returns how many vertices that frees.
std::size_t weld(Soup& soup, const WeldTolerances& tolerances);

}  // namespace leafbin
