// Removes the faces of a sealed map that no entity can get to, as Quake's qbsp does.
#pragma once

#include "compiler/import/map/solids.h"

namespace leafbin {

struct Leak {
    /// An index into the places.
    std::size_t place = 0;
    /// From there to the outside, in straight steps through open space.
    std::vector<DVec3> way_out;
};

/// The sealing solids must already have hidden each other's faces, and no others may have. If the outside can be
/// reached from one of the places, or they are all in solids, nothing is removed.
std::optional<Leak> remove_unreachable_faces(std::span<Solid> solids, std::span<const DVec3> places, double tolerance);

}  // namespace leafbin
