// Makes normals for an FBX mesh that has none, but says which of its edges are smooth.
#pragma once

#include "compiler/import/fbx/records.h"
#include "leafbin/math.h"

namespace leafbin {

struct FbxCorner {
    std::uint32_t control_point = 0;
    std::uint32_t polygon = 0;
};

/// Returns a normal for each corner, or none at all if the geometry has no FBX layer of smoothing. The corners of each
/// polygon follow each other, and `positions` has one entry for each corner.
std::vector<Vec3> normals_from_smoothing(const FbxRecord& geometry, std::span<const FbxCorner> corners,
                                         std::span<const Vec3> positions);

}  // namespace leafbin
