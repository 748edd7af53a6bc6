// Lays out the charts of all bodies in the *atlas*, whose pages are the level's lightmaps. The charts of an instanced
// mesh are packed once, into a *sub-atlas*, and each instance gets a rectangle of that size in a page.
//
// A *place* is a Vec3 whose x and y are in texels from the top left of a page, and whose z is the page.
#pragma once

#include "compiler/light/charts.h"
#include "compiler/light/shelves.h"
#include "compiler/light/tracer.h"

namespace leafbin {

/// Where one of the soup's triangles is in the lightmaps, before its body's offset is added.
struct AtlasTriangle {
    /// In texels.
    FlatTriangle corners;
    std::uint16_t page = 0;
    /// How many texels to the right the triangle's back is, or 0 if the back gets no light.
    std::uint16_t back = 0;
    /// An index into the charts of the triangle's group, or `none` if it is not drawn.
    std::uint32_t chart = none;
};

struct Atlas {
    /// The size of every page.
    TexelExtent page;
    std::uint32_t page_count = 0;
    /// The charts of each group.
    std::vector<std::vector<Chart>> charts;
    /// For each body, the place of its sub-atlas. That of body 0 is zero.
    std::vector<Vec3> offsets;
    /// One for each triangle of the soup.
    std::vector<AtlasTriangle> triangles;

    /// The texels of all the pages are numbered row by row, and page after page. A *pixel* is such a number.
    std::size_t pixel_count() const { return std::size_t{page.width} * page.height * page_count; }
    std::uint32_t pixel_at(Vec3 place) const {
        assert(place.x >= 0 && place.x < static_cast<float>(page.width));
        assert(place.y >= 0 && place.y < static_cast<float>(page.height));
        assert(place.z >= 0 && place.z < static_cast<float>(page_count));
        return (static_cast<std::uint32_t>(place.z) * page.height + static_cast<std::uint32_t>(place.y)) * page.width +
               static_cast<std::uint32_t>(place.x);
    }

    /// The place of a point on one side of a triangle of a body.
    Vec3 place_of(std::uint32_t body, TrianglePoint point, bool is_back) const;
    /// The four pixels that bilinear filtering reads at a place, with their weights. A pixel with no weight repeats one
    /// of the others, so all four are within the chart.
    std::array<std::pair<std::uint32_t, float>, 4> footprint_at(Vec3 place) const;
};

/// Unwraps every group and packs the charts. It fails if an instanced mesh cannot be made to fit in one page.
Atlas make_atlas(const LevelDraft& draft, const Bodies& bodies, const Unwrapper& unwrapper, const Tracer& tracer,
                 const ChartSettings& settings);

/// Gives the vertices and the instances their places, splitting the vertices that are in several charts.
void store_atlas(const Atlas& atlas, LevelDraft& draft);

}  // namespace leafbin
