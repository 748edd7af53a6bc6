// Builds the atlas from the charts of each group, and writes its coordinates into the draft.
#include "compiler/light/atlas.h"

#include "compiler/light/sampling.h"
#include "compiler/support/failure.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The number of rays that test whether the back of a chart can be seen.
constexpr std::uint32_t rays_from_back = 24;
// A back is in the open if more than one in this many of those rays hit the front of a surface.
constexpr std::uint32_t open_ray_divisor = 4;
// A back is also in the open if its rays travel more than this many metres on average.
constexpr float least_room = 1;
// An instanced mesh that does not fit in one page is unwrapped again, with texels this many times as large.
constexpr float retry_coarsening = 1.5F;

// Guesses whether the back of a chart needs texels. Blender makes every material two-sided, and most such backs are
// inside solids. A back is taken to be inside one if nearly all rays from it hit other backs, close by, so the inside
// of a small closed room of two-sided sheets is mistaken for a solid.
bool shows_back(const Chart& chart, const Body& body, const LevelDraft& draft, const Tracer& tracer) {
    const Soup& soup = draft.soup;
    if (!soup.tag_of(soup.triangles[chart.triangles[0]]).two_sided) return false;
    std::uint32_t open = 0;
    float distance = 0;
    for (std::uint32_t ray = 0; ray < rays_from_back; ++ray) {
        const Corners own =
            soup.corners(soup.triangles[chart.triangles[ray * chart.triangles.size() / rays_from_back]]);
        const TangentFrame frame(-body.normal(face_normal(own)));
        const Vec3 center = body.point((own[0] + own[1] + own[2]) / 3);
        if (frame.normal == Vec3{}) continue;
        const std::optional<TracedHit> hit =
            tracer.nearest_wall(center + frame.normal * ray_offset_at(center),
                                frame.cosine_weighted(sample_point(ray, sample_seed::enclosure)));
        if (!hit) return true;
        open += hit->is_back ? 0 : 1;
        distance += hit->distance;
    }
    return open * open_ray_divisor > rays_from_back || distance > least_room * rays_from_back;
}

// The size of a chart together with its back.
TexelExtent extent_of(const Chart& chart) {
    return {chart.has_back ? 2 * chart.width : chart.width, chart.height};
}

std::vector<TexelExtent> extents_of(std::span<const Chart> charts) {
    std::vector<TexelExtent> extents(charts.size());
    std::ranges::transform(charts, extents.begin(), extent_of);
    return extents;
}

// Fills in Atlas::triangles from the charts, which must have their places.
void place_triangles(Atlas& atlas) {
    static_assert(std::max(max_lightmaps, max_lightmap_size) <= UINT16_MAX, "a page and a width are kept in 16 bits");
    for (const std::vector<Chart>& charts : atlas.charts) {
        for (std::uint32_t c = 0; c < charts.size(); ++c) {
            const Chart& chart = charts[c];
            for (std::size_t k = 0; k < chart.triangles.size(); ++k) {
                AtlasTriangle& placed = atlas.triangles[chart.triangles[k]];
                assert(placed.chart == none && "a triangle is in just one chart");
                placed = {.corners = chart.corners[k],
                          .page = static_cast<std::uint16_t>(chart.place.z),
                          .back = static_cast<std::uint16_t>(chart.has_back ? chart.width : 0),
                          .chart = c};
                for (Vec2& corner : placed.corners) corner = {corner.x + chart.place.x, corner.y + chart.place.y};
            }
        }
    }
}

}  // namespace

Vec3 Atlas::place_of(std::uint32_t body, TrianglePoint point, bool is_back) const {
    const AtlasTriangle& placed = triangles[point.triangle];
    // The tracer and the unwrapper must agree on which triangles are drawn.
    assert(placed.chart != none);
    assert(!is_back || placed.back > 0);
    const auto& [a, b, c] = placed.corners;
    // Measuring from one corner keeps a chart of one texel exactly at its centre. The clamp keeps rounding from
    // leading out of the chart.
    const auto along = [&](float Vec2::*axis) {
        const float at = a.*axis + (b.*axis - a.*axis) * point.weights.y + (c.*axis - a.*axis) * point.weights.z;
        return std::clamp(at, std::min({a.*axis, b.*axis, c.*axis}), std::max({a.*axis, b.*axis, c.*axis}));
    };
    return offsets[body] + Vec3{along(&Vec2::x) + static_cast<float>(is_back ? placed.back : 0), along(&Vec2::y),
                                static_cast<float>(placed.page)};
}

std::array<std::pair<std::uint32_t, float>, 4> Atlas::footprint_at(Vec3 place) const {
    const Vec3 corner = place - Vec3{0.5F, 0.5F, 0};
    const float across = corner.x - std::floor(corner.x);
    const float down = corner.y - std::floor(corner.y);
    const std::uint32_t first = pixel_at(corner);
    const std::uint32_t right = across > 0 ? 1 : 0;
    const std::uint32_t below = down > 0 ? page.width : 0;
    return {{{first, (1 - across) * (1 - down)},
             {first + right, across * (1 - down)},
             {first + below, (1 - across) * down},
             {first + right + below, across * down}}};
}

Atlas make_atlas(const LevelDraft& draft, const Bodies& bodies, const Unwrapper& unwrapper, const Tracer& tracer,
                 const ChartSettings& settings) {
    Atlas atlas{.charts = std::vector<std::vector<Chart>>(bodies.groups.size()),
                .triangles = std::vector<AtlasTriangle>(draft.soup.triangles.size())};
    // Whether the backs of a mesh are lit is decided where its first instance stands, and holds for all of them.
    std::vector<std::uint32_t> first_body(bodies.groups.size());
    for (std::uint32_t b = count_of(bodies.all); b > 0; --b) first_body[bodies.all[b - 1].group] = b - 1;
    // Entry 0 is the packing of the whole atlas, and each other entry is the sub-atlas of one instanced mesh.
    std::vector<Shelves> packings(bodies.groups.size());
    for_each_index(bodies.groups.size(), 1, [&](std::uint32_t g) {
        std::vector<Chart>& charts = atlas.charts[g];
        ChartSettings own = settings;
        own.texel_size /= bodies.groups[g].metres_per_unit;
        do {
            charts = unwrapper.unwrap(bodies.groups[g].triangles, own);
            for_each_index(charts.size(), 256, [&](std::uint32_t c) {
                charts[c].has_back = shows_back(charts[c], bodies.all[first_body[g]], draft, tracer);
            });
            if (g > 0) packings[g] = pack_on_shelves(extents_of(charts), settings.max_page_side);
            own.texel_size *= retry_coarsening;
        } while (packings[g].page_count > 1 && own.texel_size < diagonal_of(draft.instanced_meshes[g - 1].bounds));
    });
    if (std::ranges::any_of(packings, [](const Shelves& packing) { return packing.page_count > 1; }))
        fail("an instanced mesh has too many charts for one lightmap");

    // The pages hold the charts of the merged triangles, followed by one sub-atlas for each instance.
    std::vector<TexelExtent> extents = extents_of(atlas.charts[0]);
    for (const Body& body : std::span(bodies.all).subspan(1)) extents.push_back(packings[body.group].page);
    packings[0] = pack_on_shelves(extents, settings.max_page_side);
    atlas.page = packings[0].page;
    atlas.page_count = packings[0].page_count;
    for (std::size_t g = 0; g < packings.size(); ++g) {
        for (std::size_t c = 0; c < atlas.charts[g].size(); ++c) atlas.charts[g][c].place = packings[g].places[c];
    }
    atlas.offsets.emplace_back();
    atlas.offsets.insert(atlas.offsets.end(), packings[0].places.begin() + std::ssize(atlas.charts[0]),
                         packings[0].places.end());
    place_triangles(atlas);
    return atlas;
}

void store_atlas(const Atlas& atlas, LevelDraft& draft) {
    Soup& soup = draft.soup;
    assert(atlas.triangles.size() == soup.triangles.size());
    assert(atlas.offsets.size() == draft.instances.size() + 1);
    // A vertex needs one copy for each place that it has. The copies form a linked list, through this.
    std::vector<std::uint32_t> next_copy(soup.vertices.size(), none);
    for (std::uint32_t t = 0; t < soup.triangles.size(); ++t) {
        const AtlasTriangle& placed = atlas.triangles[t];
        if (placed.chart == none) continue;
        for (std::size_t k = 0; k < 3; ++k) {
            const Vec4 place{placed.corners[k].x, placed.corners[k].y, static_cast<float>(placed.page),
                             static_cast<float>(placed.back)};
            // A lightmap coordinate of zero marks a vertex that has no place yet.
            assert(place != Vec4{});
            std::uint32_t& vertex = soup.triangles[t].vertices[k];
            while (soup.vertices[vertex].lightmap != place && next_copy[vertex] != none) vertex = next_copy[vertex];
            if (soup.vertices[vertex].lightmap != place && soup.vertices[vertex].lightmap != Vec4{}) {
                next_copy.push_back(none);
                const std::uint32_t copy = soup.add_vertex(soup.vertices[vertex], soup.point_of[vertex]);
                next_copy[vertex] = copy;
                vertex = copy;
            }
            soup.vertices[vertex].lightmap = place;
        }
    }
    for (std::size_t k = 0; k < draft.instances.size(); ++k) draft.instances[k].lightmap_offset = atlas.offsets[k + 1];
    draft.attributes |= attribute_bit<&Vertex::lightmap>;
    draft.lighting.width = atlas.page.width;
    draft.lighting.height = atlas.page.height;
    draft.lighting.lightmaps.resize(atlas.page_count);
}

}  // namespace leafbin
