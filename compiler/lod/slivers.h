// A triangle that has almost no area on screen faces whichever way rounding says. When it is culled for facing away,
// the pixels that it gets by snapping to the pixel grid stay empty. Simplifying makes two kinds: corners on one line,
// and fins, which stand on edge where three points follow a curve.
#pragma once

#include <span>

#include "runtime/math/geometry.h"

namespace leafbin {

struct Points {
    std::vector<Vec3> positions;
    std::vector<Vec3> normals;
};

std::size_t count_slivers(std::span<const std::uint32_t> indices, const Points& points);

/// Turns the longest edge of each sliver, where another triangle shares it. Returns how many slivers are left.
std::size_t flip_slivers(std::span<std::uint32_t> indices, const Points& points);

}  // namespace leafbin
