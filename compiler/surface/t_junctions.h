// Finds T-junctions: points that lie on the edge of a triangle without being one of its corners.
#pragma once

#include "compiler/model/split_edges.h"
#include "compiler/model/tolerance.h"
#include "compiler/surface/suspect_edges.h"

namespace leafbin {

struct FoundJunctions {
    /// Sorted by corner, and then by order. Every triangle on an edge gets the same points.
    std::vector<TJunction> junctions;
    /// One corner for each edge that was given up on. In a *tangle*, many edges overlap along one line, and the number
    /// of junctions grows with the square of the number of edges.
    std::vector<std::uint32_t> tangled;
};

/// Finds each point that is within `share` of the tolerance of a suspect edge, and has a suspect edge of its own along
/// that one. Its time and its result stay in proportion to the size of the soup.
FoundJunctions find_t_junctions(const Soup& soup, Tolerance tolerance, SuspectEdges suspects, float share = 1);

}  // namespace leafbin
