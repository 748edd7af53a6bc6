// The edges along which a surface can meet another, and so have a crack.
#pragma once

#include "compiler/model/edges.h"

namespace leafbin {

enum class SuspectEdges {
    /// Edges of the surface's outline, where a crack can show the background.
    open,
    /// Also folds, where closed shapes that stand side by side meet.
    open_and_sharp,
};

struct Suspect {
    /// Its two points.
    std::uint32_t low = 0;
    std::uint32_t high = 0;
    /// This points into the Edges.
    std::span<const EdgeUse> uses;
};

std::vector<Suspect> list_suspects(const Soup& soup, const Edges& edges, SuspectEdges which);

}  // namespace leafbin
