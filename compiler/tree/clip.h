#pragma once

#include "compiler/core/soup.h"
#include "compiler/tree/splits.h"

namespace leafbin {

/// Cuts the triangles of a snapped soup at the planes of a kd-tree, octree or quadtree, and returns those planes.
/// Triangles that shared an edge still share every point on it. Snap and repair the soup again afterwards.
std::vector<CutPlane> clip(Soup& soup, std::span<const DetailArea> areas, float tolerance,
                           const CompileOptions& options);

}  // namespace leafbin
