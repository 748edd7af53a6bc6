// Improves the shapes of a planar set of triangles by flipping edges.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

/// Flips inner edges until the triangles are a constrained Delaunay triangulation of the same region. Their corners are
/// indices into `points`, anticlockwise about `normal`. Triangles that use one directed edge twice are left as they
/// are.
void flip_to_delaunay(std::vector<std::array<std::uint32_t, 3>>& triangles, std::span<const DVec3> points,
                      DVec3 normal);

}  // namespace leafbin
