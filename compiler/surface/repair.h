#pragma once

#include "compiler/model/soup.h"
#include "compiler/model/tolerance.h"

namespace leafbin {

struct Repairs {
    /// The places where an edge was split.
    std::vector<Vec3> sites;
    std::size_t zero_area_removed = 0;
    /// The edges that were not repaired, because they are in a tangle or the rounds ran out, and where the first is.
    std::size_t left = 0;
    Vec3 first_left;
    std::uint32_t first_left_tag = 0;
};

/// Removes triangles with two corners at one point, which never opens a crack. Returns how many.
std::size_t remove_collapsed(Soup& soup);

/// Closes the T-junctions of a snapped soup and removes its zero-area triangles.
Repairs repair(Soup& soup, Tolerance tolerance);

}  // namespace leafbin
