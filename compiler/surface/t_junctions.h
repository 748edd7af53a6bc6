#pragma once

#include "compiler/core/soup.h"

namespace leafbin {

/// A point that lies on a triangle's edge without being one of its ends.
struct TJunction {
    /// The corner that the edge leaves.
    std::uint32_t corner = 0;
    /// Counts along the edge.
    std::uint32_t order = 0;
    std::uint32_t point = 0;
};

enum class SuspectEdges {
    /// Edges of the surface's outline, where a crack can show the background.
    open,
    /// Also folds, where closed shapes that stand side by side meet.
    open_and_sharp,
};

/// Finds each point within `tolerance` of a suspect edge that has a suspect edge of its own along that one.
/// Every triangle on an edge gets the same points. The result is sorted by corner, then order.
std::vector<TJunction> find_t_junctions(const Soup& soup, float tolerance, SuspectEdges suspects);

}  // namespace leafbin
