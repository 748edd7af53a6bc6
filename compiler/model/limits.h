// What the compiler refuses, so that a small file cannot ask for unbounded work.
#pragma once

#include <cstdint>

#include "compiler/support/failure.h"

namespace leafbin {

/// The most triangles that a level may store, counting every copy of a mesh. A level with this many is past 2 GiB,
/// whatever its attributes.
inline constexpr std::uint64_t max_triangles = 100'000'000;
inline constexpr std::uint64_t max_instances = 4'000'000;
/// The most points at which instances may meet other surfaces, summed over all instances.
inline constexpr std::uint64_t max_seam_points = 200'000'000;
inline constexpr std::uint32_t max_nodes = 1'000'000;
inline constexpr std::uint32_t max_node_depth = 1000;
/// The furthest that anything may be from the origin, in metres.
inline constexpr double max_coordinate = 1e9;

inline void check_stored_triangles(double triangles) {
    if (triangles > static_cast<double>(max_triangles))
        fail("it would store {:.0f} triangles, past the limit of {}; --instancing stores a repeated mesh once",
             triangles, max_triangles);
}

inline void check_instances(double placements) {
    if (placements > static_cast<double>(max_instances))
        fail("{:.0f} placements are past the limit of {} instances", placements, max_instances);
}

}  // namespace leafbin
