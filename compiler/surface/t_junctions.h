#pragma once

#include "compiler/model/split_edges.h"

namespace leafbin {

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
