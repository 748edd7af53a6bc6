// How far a simplified surface is from vertices that it no longer has. meshoptimizer's own figure is an estimate, and
// ignores attributes.
#pragma once

#include "compiler/core/box_tree.h"

namespace leafbin {

class Deviation {
public:
    /// Three corners for each triangle. A change of shading or colour that would just show counts as `max_error`.
    Deviation(std::vector<const Vertex*> corners, float max_error);

    /// In metres: how far the surface, or its look, has moved. It is exact only between `enough` and `limit`, and is
    /// `limit` for anything more.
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
