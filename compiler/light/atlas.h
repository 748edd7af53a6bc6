// Lays out the charts of all bodies in the lightmaps.
#pragma once

#include "compiler/light/charts.h"
#include "compiler/light/shelves.h"
#include "compiler/light/tracer.h"

namespace leafbin {

/// Where one of the soup's triangles is in the lightmaps, before its body's offset is added.
struct AtlasTriangle {
    FlatTriangle corners;
    std::uint16_t page = 0;
    /// How many texels to the right its back is, or 0 if that gets no light.
    std::uint16_t back = 0;
    /// An index into its group's charts.
    std::uint32_t chart = none;
};

struct Atlas {
    TexelExtent page;
    std::uint32_t page_count = 0;
    /// For each group.
    std::vector<std::vector<Chart>> charts;
    /// For each body.
    std::vector<Vec3> offsets;
    std::vector<AtlasTriangle> triangles;

    /// The texels of all the lightmaps are numbered row by row. A *pixel* is such a number.
    std::size_t pixel_count() const { return std::size_t{page.width} * page.height * page_count; }
    std::uint32_t pixel_at(Vec3 place) const {
        return (static_cast<std::uint32_t>(place.z) * page.height + static_cast<std::uint32_t>(place.y)) * page.width +
               static_cast<std::uint32_t>(place.x);
    }

    /// The place of a point on one side of a triangle, in texels and lightmaps.
    Vec3 place_of(std::uint32_t body, TrianglePoint point, bool is_back) const;
    /// The four pixels that bilinear filtering reads there, with their weights. One with no weight repeats the first.
    std::array<std::pair<std::uint32_t, float>, 4> footprint_at(Vec3 place) const;
};

Atlas make_atlas(const LevelDraft& draft, const Bodies& bodies, const Unwrapper& unwrapper, const Tracer& tracer,
                 const ChartSettings& settings);

/// Gives the vertices and the instances their places, splitting the vertices that are in several charts.
void store_atlas(const Atlas& atlas, LevelDraft& draft);

}  // namespace leafbin
