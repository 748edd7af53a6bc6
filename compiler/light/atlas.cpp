#include "compiler/light/atlas.h"

#include "compiler/light/sampling.h"
#include "compiler/support/failure.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Blender makes every material two-sided, and most such backs are inside solids. A back is taken to be inside one if
// nearly all rays from it hit other backs, and close by.
constexpr std::uint32_t rays_from_back = 24;
constexpr float least_room = 1;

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
        const std::optional<TracedHit> hit = tracer.nearest_wall(center + frame.normal * ray_offset_at(center),
                                                                 frame.cosine_weighted(sample_point(ray, 0)));
        if (!hit) return true;
        open += hit->is_back ? 0 : 1;
        distance += hit->distance;
    }
    return open * 4 > rays_from_back || distance > least_room * rays_from_back;
}

TexelExtent extent_of(const Chart& chart) {
    return {chart.has_back ? 2 * chart.width : chart.width, chart.height};
}

std::vector<TexelExtent> extents_of(std::span<const Chart> charts) {
    std::vector<TexelExtent> extents(charts.size());
    std::ranges::transform(charts, extents.begin(), extent_of);
    return extents;
}

void place_triangles(Atlas& atlas) {
    for (const std::vector<Chart>& charts : atlas.charts) {
        for (std::uint32_t c = 0; c < charts.size(); ++c) {
            const Chart& chart = charts[c];
            for (std::size_t k = 0; k < chart.triangles.size(); ++k) {
                AtlasTriangle& placed = atlas.triangles[chart.triangles[k]];
                placed = {chart.corners[k], static_cast<std::uint16_t>(chart.place.z),
                          static_cast<std::uint16_t>(chart.has_back ? chart.width : 0), c};
                for (Vec2& corner : placed.corners) corner = {corner.x + chart.place.x, corner.y + chart.place.y};
            }
        }
    }
}

}  // namespace

Vec3 Atlas::place_of(std::uint32_t body, TrianglePoint point, bool is_back) const {
    const AtlasTriangle& placed = triangles[point.triangle];
    const auto& [a, b, c] = placed.corners;
    // Measuring from one corner keeps a chart of one texel exactly at its centre.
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
    std::vector<std::uint32_t> first_body(bodies.groups.size());
    for (std::uint32_t p = count_of(bodies.all); p-- > 0;) first_body[bodies.all[p].group] = p;
    // An instanced mesh is packed once, into a block of which each instance gets a copy. That must fit in one lightmap.
    std::vector<Shelves> blocks(bodies.groups.size());
    for_each_index(bodies.groups.size(), 1, [&](std::uint32_t g) {
        std::vector<Chart>& charts = atlas.charts[g];
        ChartSettings own = settings;
        own.texel_size /= bodies.groups[g].metres_per_unit;
        do {
            charts = unwrapper.unwrap(bodies.groups[g].triangles, own);
            for_each_index(charts.size(), 256, [&](std::uint32_t c) {
                charts[c].has_back = shows_back(charts[c], bodies.all[first_body[g]], draft, tracer);
            });
            if (g > 0) blocks[g] = pack_on_shelves(extents_of(charts));
            own.texel_size *= 1.5F;
        } while (blocks[g].page_count > 1 && own.texel_size < diagonal_of(draft.instanced_meshes[g - 1].bounds));
    });
    if (std::ranges::any_of(blocks, [](const Shelves& block) { return block.page_count > 1; }))
        fail("an instanced mesh has too many charts for one lightmap");

    std::vector<TexelExtent> extents = extents_of(atlas.charts[0]);
    for (const Body& body : std::span(bodies.all).subspan(1)) extents.push_back(blocks[body.group].page);
    blocks[0] = pack_on_shelves(extents);
    atlas.page = blocks[0].page;
    atlas.page_count = blocks[0].page_count;
    for (std::size_t g = 0; g < blocks.size(); ++g) {
        for (std::size_t c = 0; c < atlas.charts[g].size(); ++c) atlas.charts[g][c].place = blocks[g].places[c];
    }
    atlas.offsets.emplace_back();
    atlas.offsets.insert(atlas.offsets.end(), blocks[0].places.begin() + std::ssize(atlas.charts[0]),
                         blocks[0].places.end());
    place_triangles(atlas);
    return atlas;
}

void store_atlas(const Atlas& atlas, LevelDraft& draft) {
    Soup& soup = draft.soup;
    // Each vertex is linked to its next copy.
    std::vector<std::uint32_t> next_copy(soup.vertices.size(), none);
    for (std::uint32_t t = 0; t < soup.triangles.size(); ++t) {
        const AtlasTriangle& placed = atlas.triangles[t];
        for (std::size_t k = 0; k < 3 && placed.chart != none; ++k) {
            const Vec4 place{placed.corners[k].x, placed.corners[k].y, static_cast<float>(placed.page),
                             static_cast<float>(placed.back)};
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
