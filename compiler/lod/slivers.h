// A triangle whose corners are on one line faces whichever way rounding says. When it is culled for facing away,
// the pixels that it gets by snapping to the pixel grid stay empty.
#pragma once

#include <span>

#include "runtime/math/geometry.h"

namespace leafbin {

std::size_t count_slivers(std::span<const std::uint32_t> indices, std::span<const Vec3> positions);

/// Turns the longest edge of each sliver, where another triangle shares it. Returns how many slivers are left.
std::size_t flip_slivers(std::span<std::uint32_t> indices, std::span<const Vec3> positions);

}  // namespace leafbin
