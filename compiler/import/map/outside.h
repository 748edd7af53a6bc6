// Removes the faces of a sealed map that no entity can get to, as Quake's qbsp does.
#pragma once

#include "compiler/import/map/solids.h"

namespace leafbin {

struct Leak {
    /// The index of the place from which the outside can be reached.
    std::size_t place = 0;
    /// A path from that place to the outside, in straight steps through open space.
    std::vector<DVec3> way_out;
};

/// `places` are the origins of the entities. The sealing solids must already have hidden each other's faces, and no
/// other solid may have hidden any. Nothing is removed if the outside can be reached from a place, or if every place is
/// in a solid.
std::optional<Leak> remove_unreachable_faces(std::span<Solid> solids, std::span<const DVec3> places, double tolerance);

}  // namespace leafbin
