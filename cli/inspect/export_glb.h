// The work of `leafbin export`: writes a level's triangles, materials and lightmaps as glTF.
#pragma once

#include "cli/inspect/gather.h"

namespace leafbin {

/// A binary glTF file with one primitive for each material. The origin is noted in the asset's extras.
std::vector<std::byte> export_glb(const Gathered& gathered, DVec3 origin);

}  // namespace leafbin
