// Repairs T-junctions, and removes degenerate triangles.
#pragma once

#include "compiler/model/soup.h"
#include "compiler/model/tolerance.h"

namespace leafbin {

struct Repairs {
    /// The places where an edge was split.
    std::vector<Vec3> places;
    std::size_t zero_area_removed = 0;
    /// How many edges were left as they are, because too many overlap there or the rounds ran out.
    std::size_t left = 0;
    /// The position of the first such edge, for the warning.
    Vec3 first_left;
    /// The tag of that edge's triangle.
    std::uint32_t first_left_tag = 0;
};

/// Removes triangles with two corners at one point, which never opens a crack. Returns how many.
std::size_t remove_collapsed(Soup& soup);

/// Closes the T-junctions of a snapped soup and removes its zero-area triangles.
Repairs repair(Soup& soup, Tolerance tolerance);

}  // namespace leafbin
