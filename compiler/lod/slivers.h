// A triangle that has almost no area on screen faces whichever way rounding says. When it is culled for facing away,
// the pixels that it gets by snapping to the pixel grid stay empty. Simplifying makes two kinds: corners on one line,
// and fins, which stand on edge where three points follow a curve.
#pragma once

#include <span>
#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

struct Points {
    std::vector<Vec3> positions;
    std::vector<Vec3> normals;
};

/// Where each sliver starts in the indices. A triangle that is folded over counts as one.
std::vector<std::uint32_t> find_slivers(std::span<const std::uint32_t> indices, const Points& points);

/// Turns the longest edge of each sliver, where another triangle shares it. Returns the slivers that are left.
std::vector<std::uint32_t> flip_slivers(std::span<std::uint32_t> indices, const Points& points);

}  // namespace leafbin
