// Finds which texels are neighbours in the level, and not just in the atlas. Past the edge of a chart, a short ray
// looks for the surface that continues there, so that surface may be in another mesh or instance.
#include "compiler/light/bake.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The ray that looks for the next surface starts this many texels above the chart, and points down.
constexpr float drop_height = 0.2F;
// The ray starts this many texels past the chart's edge.
constexpr float overshoot = 0.05F;
// The surface that the ray hits continues the chart only if it is between these multiples of drop_height away.
constexpr float least_drop = 0.5F;
constexpr float most_drop = 1.5F;
// The number of rays for each texel of an edge's length.
constexpr float samples_per_texel = 1.5F;

// The slots of SiteLinks that lead to the next texels within a chart. Links across seams take whichever are left free.
constexpr std::size_t right_slot = 0;
constexpr std::size_t down_slot = 1;
constexpr std::size_t left_slot = 2;
constexpr std::size_t up_slot = 3;

// Finds the seams along the border of one region.
class SeamFinder {
public:
    SeamFinder(const Bake& bake, const Region& region)
        : bake_(bake), soup_(bake.draft.soup), region_(region), body_(bake.bodies.all[region.body]) {}

    void find(std::vector<Seam>& seams) const {
        for (const std::uint32_t triangle : region_.chart->triangles) {
            for (std::uint32_t k = 0; k < 3; ++k) {
                const std::uint32_t twin = bake_.unwrapper.twin_of(3 * triangle + k);
                if (twin == none || bake_.atlas.triangles[twin / 3].chart != bake_.atlas.triangles[triangle].chart)
                    follow_edge(triangle, k, seams);
            }
        }
    }

private:
    Vec3 normal_at(std::uint32_t body, TrianglePoint point, bool is_back) const {
        return bake_.bodies.all[body].normal(
                   interpolate_attribute(soup_, soup_.triangles[point.triangle], point.weights, &Vertex::normal)) *
               (is_back ? -1.0F : 1.0F);
    }

    // True if the edge is a hard edge of its own mesh. No surface is assumed to continue past one. That is wrong where
    // solid instances abut, as floor tiles do, so their joints are neither linked nor stitched.
    bool is_crease(std::uint32_t corner) const {
        const std::uint32_t twin = bake_.unwrapper.twin_of(corner);
        const auto normal = [&](std::uint32_t at) { return soup_.vertices[soup_.vertex_at(at)].normal; };
        return twin != none && dot(normal(corner), normal(next_corner(twin))) < least_smoothness &&
               dot(normal(next_corner(corner)), normal(twin)) < least_smoothness;
    }

    // Adds seams along edge `k` of a triangle.
    void follow_edge(std::uint32_t triangle, std::uint32_t k, std::vector<Seam>& seams) const {
        if (is_crease(3 * triangle + k)) return;
        const Corners corners = body_.corners(soup_.corners(soup_.triangles[triangle]));
        const Vec3 edge = corners[(k + 1) % 3] - corners[k];
        const Vec3 outward = normalize(cross(edge, face_normal(corners)));
        const Vec3 up =
            body_.normal(face_normal(soup_.corners(soup_.triangles[triangle]))) * (region_.is_back ? -1.0F : 1.0F);
        if (up == Vec3{}) return;
        const float texel = region_.texel_size;
        const auto count = static_cast<std::uint32_t>(length(edge) / texel * samples_per_texel) + 1;
        for (std::uint32_t sample = 0; sample < count; ++sample) {
            const float share = (static_cast<float>(sample) + 0.5F) / static_cast<float>(count);
            TrianglePoint own{triangle};
            own.weights[k] = 1 - share;
            own.weights[(k + 1) % 3] = share;
            const Vec3 above = corners[k] + edge * share + up * (drop_height * texel);
            const Vec3 beyond = above + outward * (overshoot * texel);
            const std::optional<TracedHit> hit =
                bake_.tracer.nearest(beyond, -up, sample, most_drop * drop_height * texel);
            if (!hit || bake_.is_unlit_back(*hit) || hit->distance < least_drop * drop_height * texel) continue;
            if (dot(normal_at(region_.body, own, region_.is_back), normal_at(hit->body, *hit, hit->is_back)) <
                    least_smoothness ||
                bake_.tracer.has_wall_between(above - outward * (overshoot * texel), beyond))
                continue;
            seams.push_back({bake_.atlas.place_of(region_.body, own, region_.is_back),
                             bake_.atlas.place_of(hit->body, *hit, hit->is_back)});
        }
    }

    const Bake& bake_;
    const Soup& soup_;
    const Region& region_;
    const Body& body_;
};

// True if both sites exist and no wall is between them. Within a region, only a site near a wall needs a ray.
bool may_link(const Bake& bake, std::uint32_t first, std::uint32_t second) {
    if (first == none || second == none || first == second) return false;
    const Site& a = bake.sites[first];
    const Site& b = bake.sites[second];
    return (!a.is_near_wall && !b.is_near_wall && a.region == b.region) || bake.are_in_sight(a, b.position);
}

// Each site links itself to the texels to its right and below it, and writes their links back too. That is no data
// race: a site's left slot is written only by the site to its left, and its up slot only by the site above it.
void link_within_charts(Bake& bake) {
    const std::uint32_t width = bake.atlas.page.width;
    bake.for_each(bake.sites.size(), 1024, time_share::links, [&](std::uint32_t s) {
        const auto link_to = [&](std::size_t pixel, std::size_t slot, std::size_t slot_back) {
            const std::uint32_t other = pixel < bake.site_at.size() ? bake.site_at[pixel] : none;
            if (other == none || bake.sites[other].region != bake.sites[s].region || !may_link(bake, s, other)) return;
            assert(bake.links[other][slot_back] == none);
            bake.links[s][slot] = other;
            bake.links[other][slot_back] = s;
        };
        const std::size_t pixel = bake.sites[s].pixel;
        const bool ends_row = (pixel + 1) % width == 0;
        if (!ends_row) link_to(pixel + 1, right_slot, left_slot);
        link_to(pixel + width, down_slot, up_slot);
    });
}

// Links the sites on the two sides of each seam, if both have a free slot.
void link_across_seams(Bake& bake) {
    using Pair = std::array<std::uint32_t, 2>;
    const std::vector<Pair> across =
        collect<Pair>(bake.seams.size(), 4096, [&](std::uint32_t k, std::vector<Pair>& pairs) {
            const Pair pair{bake.site_at[bake.atlas.pixel_at(bake.seams[k][0])],
                            bake.site_at[bake.atlas.pixel_at(bake.seams[k][1])]};
            if (may_link(bake, pair[0], pair[1])) pairs.push_back(pair);
        });
    for (const auto [a, b] : across) {
        const auto from = std::ranges::find(bake.links[a], none);
        const auto back = std::ranges::find(bake.links[b], none);
        const bool are_linked = std::ranges::count(bake.links[a], b) > 0;
        if (are_linked || from == bake.links[a].end() || back == bake.links[b].end()) continue;
        *from = b;
        *back = a;
    }
}

}  // namespace

void link_sites(Bake& bake) {
    assert(bake.has_sites());
    bake.seams = collect<Seam>(bake.regions.size(), 16, [&](std::uint32_t r, std::vector<Seam>& seams) {
        if (!bake.regions[r].chart->is_one_texel()) SeamFinder(bake, bake.regions[r]).find(seams);
    });
    bake.links.assign(bake.sites.size(), {none, none, none, none});
    link_within_charts(bake);
    link_across_seams(bake);
}

}  // namespace leafbin
