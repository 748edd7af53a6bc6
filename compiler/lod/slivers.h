// Finds and removes slivers. A triangle that has almost no area on screen faces whichever way rounding says. If the GPU
// culls it for facing away, the pixels that it would have covered stay empty. Simplifying makes two kinds: triangles
// with their corners on one line, and *fins*, which stand on edge where three points follow a curve.
//
// Flipping the long edge ab removes the sliver abc:
//
//    a----c----b          a----c----b
//      \     /      =>      \  |  /
//         d                    d
#pragma once

#include <span>
#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

struct Points {
    std::vector<Vec3> positions;
    std::vector<Vec3> normals;
};

/// Returns the position in `indices` at which each sliver starts. A triangle that has folded over counts as one.
std::vector<std::uint32_t> find_slivers(std::span<const std::uint32_t> indices, const Points& points);

/// Flips the longest edge of each sliver, where another triangle shares that edge. Returns the slivers that remain.
std::vector<std::uint32_t> flip_slivers(std::span<std::uint32_t> indices, const Points& points);

}  // namespace leafbin
