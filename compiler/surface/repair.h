#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

struct Repairs {
    /// The places where an edge was split.
    std::vector<Vec3> sites;
    std::size_t zero_area_removed = 0;
    /// Junctions that were still appearing when the rounds ran out.
    std::size_t left = 0;
};

/// Removes triangles with two corners at one point, which never opens a crack. Returns how many.
std::size_t remove_collapsed(Soup& soup);

/// Closes the T-junctions of a snapped soup and removes its zero-area triangles.
Repairs repair(Soup& soup, float tolerance);

}  // namespace leafbin
