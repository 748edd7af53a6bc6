// Measures how far a simplified surface is from the vertices that it no longer has. For each such vertex it finds the
// nearby triangle that matches it best, in position and in attributes. meshoptimizer's own figure is only an estimate,
// and ignores attributes.
#pragma once

#include "compiler/support/box_tree.h"

namespace leafbin {

class Deviation {
public:
    /// `corners` has three entries for each triangle of the simplified surface. A change of shading or colour that is
    /// just large enough to show counts as `max_error` metres.
    Deviation(std::vector<const Vertex*> corners, float max_error);

    /// Returns how far the surface, or its look, has moved from this vertex, in metres. The search stops early once the
    /// result is below `enough`, and anything above `limit` is returned as `limit`.
    float at(const Vertex& vertex, float enough, float limit);

private:
    Corners positions_of(std::uint32_t triangle) const;
    float change_of_look(const Vertex& was, std::uint32_t triangle, Vec3 weights) const;

    std::vector<const Vertex*> corners_;
    float max_error_;
    BoxTree tree_;
    std::uint32_t last_match_ = 0;
};

}  // namespace leafbin
