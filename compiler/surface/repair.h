#pragma once

#include "compiler/core/soup.h"

namespace leafbin {

struct Repairs {
    /// Where a point was made a corner of an edge.
    std::vector<Vec3> sites;
    std::size_t zero_area_removed = 0;
    /// Junctions that were still appearing when the rounds ran out.
    std::size_t left = 0;
};

/// Removes triangles with two corners at one point, which never opens a crack. Returns how many.
std::size_t remove_collapsed(Soup& soup);

/// Closes the T-junctions of a snapped soup and removes its zero-area triangles.
void repair(Soup& soup, float tolerance, std::span<const Material> materials, Repairs& repairs);

}  // namespace leafbin
