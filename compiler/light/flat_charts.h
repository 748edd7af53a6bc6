// Operations on a chart whose triangles already lie in a plane, measured in texels.
#pragma once

#include "compiler/light/charts.h"
#include "schemas/records.h"

namespace leafbin {

/// Takes out the triangles that lie on or beside an earlier one that is far from them in space, as the turns of a
/// spiral ramp do. Returns the triangles that it took out. The first triangle always stays.
std::vector<std::uint32_t> remove_overlaps(Chart& chart, const Soup& soup);

/// Rotates the chart so that its bounding box is small and no taller than wide, and moves the corner of that box to the
/// origin. Returns the size of the box.
Vec2 straighten(Chart& chart);

/// Stretches a straightened chart from the centre of one texel to that of another, with `gutter` more texels all
/// around, and rounds its corners as they will be stored. A chart that would be larger than `max_side` gets larger
/// texels.
void fit_to_texels(Chart& chart, Vec2 size, std::uint32_t gutter, std::uint32_t max_side);

/// A point of a flat triangle, found by nearest_in().
struct FlatPoint {
    /// Barycentric.
    Vec3 weights;
    /// From the point that was asked about, in texels squared. It is exactly 0 if that is inside the triangle.
    float squared_distance = infinity;
};
/// The point of a triangle that is nearest to `point`.
FlatPoint nearest_in(const FlatTriangle& triangle, Vec2 point);

}  // namespace leafbin
