// Lists the *suspect* edges: those along which a surface can meet another, and so have a crack.
#pragma once

#include "compiler/model/edges.h"

namespace leafbin {

enum class SuspectEdges {
    /// Boundary edges, where a crack can show the background.
    open,
    /// Also folds, where closed shapes that stand side by side meet.
    open_and_sharp,
};

/// Tests that compare the triangles of two edges look at only this many on each. Any more are coincident copies.
inline constexpr std::size_t max_uses_compared = 4;

struct Suspect {
    /// The edge's lower-numbered point, and then its other one.
    std::uint32_t low = 0;
    std::uint32_t high = 0;
    /// The triangles on the edge. The span points into the Edges, which must outlive it.
    std::span<const EdgeUse> uses;
};

std::vector<Suspect> list_suspects(const Soup& soup, const Edges& edges, SuspectEdges which);

}  // namespace leafbin
