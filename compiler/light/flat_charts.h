// What is done to a chart once its triangles lie in a plane, measured in texels.
#pragma once

#include "compiler/light/charts.h"
#include "schemas/records.h"

namespace leafbin {

/// Takes out the triangles that lie on or beside an earlier one that is far from them in space, as the turns of a
/// spiral ramp do. Returns those. The first always stays.
std::vector<std::uint32_t> remove_overlaps(Chart& chart, const Soup& soup);

/// Turns the chart so that its box is small and no taller than wide, and moves that to the origin. Returns its size.
Vec2 straighten(Chart& chart);

/// Stretches a straightened chart from the centre of one texel to that of another, with `gap` more texels all around,
/// and rounds its corners as they will be stored. One that would be larger than `max_side` gets larger texels.
void fit_to_texels(Chart& chart, Vec2 size, std::uint32_t gap, std::uint32_t max_side);

/// The point of a flat triangle that is nearest to another.
struct FlatPoint {
    Vec3 weights;
    float squared_distance = infinity;
};
FlatPoint nearest_in(const FlatTriangle& triangle, Vec2 point);

}  // namespace leafbin
