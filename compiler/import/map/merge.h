// Joins polygons that lie in one plane and look alike, so that they need fewer triangles.
#pragma once

#include "compiler/import/import.h"
#include "compiler/import/map/polygon.h"

namespace leafbin {

struct FlatMesh {
    std::vector<DVec3> points;
    std::vector<std::array<std::uint32_t, 3>> triangles;
};

/// The polygons must not overlap. Corners within `tolerance` of each other count as one.
FlatMesh merge_polygons(std::span<const Polygon* const> polygons, DVec3 normal, double tolerance);

}  // namespace leafbin
