// Pictures of a level from above.
#pragma once

#include "compiler/support/image.h"
#include "leafbin/level.h"

namespace leafbin {

struct Plans {
    /// What the images span: x to the right, z downwards.
    Box bounds;
    /// The highest floor at each pixel, in its leaf's colour.
    Image leaves;
    /// The same floors, coloured by the most triangles that are submitted for a person who stands there and looks in
    /// any of four directions.
    Image cost;
    std::uint64_t highest_cost = 0;
};

Plans draw_plans(const Level& level);

/// From dark blue at 0 to yellow at 1.
Rgba8 heat_color(float share);

}  // namespace leafbin
