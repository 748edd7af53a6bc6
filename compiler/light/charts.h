// Unwrapping: divides the triangles into *charts*, each of which lies flat in a rectangle of texels.
#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

using FlatTriangle = std::array<Vec2, 3>;

struct Chart {
    /// Indices into the soup's triangles.
    std::vector<std::uint32_t> triangles;
    /// For each, its corners in texels. Those are at least half a texel inside the rectangle, so bilinear filtering
    /// never reads outside it, and charts need no gaps between them.
    std::vector<FlatTriangle> corners;
    std::uint32_t width = 1;
    std::uint32_t height = 1;
    /// The side of a texel, in the units of the triangles.
    float texel_size = 0;
    /// True if the backs are lit too. Their rectangle is just to the right.
    bool has_back = false;
    /// Where the rectangle is, in texels and lightmaps. For an instanced mesh, that is within each instance's own
    /// block.
    Vec3 place;

    /// Charts that are smaller than a texel have all their corners at the centre of one.
    bool is_one_texel() const { return width == 1 && height == 1; }
};

struct ChartSettings {
    float texel_size = 0;
    /// True if Vertex::uv1 may hold an artist's lightmap coordinates.
    bool has_second_set = false;
    /// Other bakers need every triangle to cover some texels, and a gap between the charts.
    bool is_for_other_baker = false;
};

class Unwrapper {
public:
    /// The soup must be snapped, and must outlive this.
    explicit Unwrapper(const Soup& soup);

    /// The charts of the triangles that are drawn. They must share no edge with any others.
    std::vector<Chart> unwrap(Slice triangles, const ChartSettings& settings) const;
    /// The corner at the other end of the same edge in the neighbouring triangle, or `none`.
    std::uint32_t twin_of(std::uint32_t corner) const { return twins_[corner]; }

private:
    const Soup& soup_;
    std::vector<std::uint32_t> twins_;
    std::vector<Vec3> normals_;
};

}  // namespace leafbin
