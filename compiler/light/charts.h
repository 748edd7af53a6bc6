// Unwrapping: divides the triangles into *charts*, each of which lies flat in a rectangle of texels.
#pragma once

#include "compiler/model/soup.h"
#include "schemas/records.h"

namespace leafbin {

/// The corners of a triangle in the plane of its chart.
using FlatTriangle = std::array<Vec2, 3>;

/// The cosine of about 20 degrees. Vertex normals that differ by more across an edge make it a hard edge, whose sides
/// are lit differently. They must not share texels, be filtered together or be stitched.
inline constexpr float least_smoothness = 0.94F;

struct Chart {
    /// Indices into the soup's triangles.
    std::vector<std::uint32_t> triangles;
    /// For each triangle, its corners in texels. In a finished chart they are at least half a texel inside the
    /// rectangle, so bilinear filtering never reads outside it, and charts need no gutters between them.
    std::vector<FlatTriangle> corners;
    /// The size of the rectangle, in texels.
    std::uint32_t width = 1;
    std::uint32_t height = 1;
    /// The side of a texel, in the units of the triangles.
    float texel_size = 0;
    /// True if the backs are lit too. Their rectangle is just to the right.
    bool has_back = false;
    /// The x and y of the rectangle's top left texel, and its page. For an instanced mesh, x and y are measured within
    /// the mesh's sub-atlas.
    Vec3 place;

    /// Charts that are smaller than a texel have all their corners at the centre of one.
    bool is_one_texel() const { return width == 1 && height == 1; }
};

struct ChartSettings {
    /// The side of a texel, in the units of the triangles.
    float texel_size = 0;
    /// True if Vertex::uv1 may hold an artist's lightmap coordinates.
    bool has_second_set = false;
    /// Other bakers need every triangle to cover some texels, and a gutter between the charts.
    bool is_for_other_baker = false;
    /// The longest side of a page of the atlas, in texels. A chart that would not fit gets larger texels.
    std::uint32_t max_page_side = max_lightmap_size;
};

class Unwrapper {
public:
    /// Triangles of the soup that touch must share their points exactly. The soup must outlive the unwrapper.
    explicit Unwrapper(const Soup& soup);

    /// Puts each drawn triangle of the slice in exactly one chart. No triangle outside the slice may share an edge with
    /// one in it.
    std::vector<Chart> unwrap(Slice triangles, const ChartSettings& settings) const;
    /// The opposite half-edge of the one that starts at `corner`, named by the corner that it starts at. It is `none`
    /// unless just two triangles share the edge, wound the same way, and both or neither are two-sided.
    std::uint32_t twin_of(std::uint32_t corner) const { return twins_[corner]; }

private:
    const Soup& soup_;
    std::vector<std::uint32_t> twins_;
    std::vector<Vec3> normals_;
};

}  // namespace leafbin
