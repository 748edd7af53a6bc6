#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

struct WeldTolerances {
    float normal_degrees = 0;
    float uv = 0;
    float color = 0;
};

/// Makes the triangles of a snapped soup share vertices that are at one point and alike in every attribute.
/// Returns how many vertices that frees.
std::size_t weld(Soup& soup, const WeldTolerances& tolerances);

}  // namespace leafbin
