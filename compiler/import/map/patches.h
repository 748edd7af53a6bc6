// Cuts Quake 3's curved patches into triangles.
#pragma once

#include "compiler/import/map/syntax.h"

namespace leafbin {

/// Returns for each patch a grid of points on its surface. Patches that share an edge divide it alike.
std::vector<MapPatch> tessellate(std::span<const MapPatch* const> patches);

}  // namespace leafbin
