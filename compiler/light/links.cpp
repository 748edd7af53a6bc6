// Finds which texels are neighbours in the level, and not just in the atlas. Past the edge of a chart, a short ray
// looks for the surface that goes on there, so it makes no difference whether that is in the same mesh or another kit
// module.
#include "compiler/light/bake.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Normals that differ by more than about 20 degrees are lit differently.
constexpr float least_linked_smoothness = 0.94F;
// The ray comes down from this many texels above the surface, this far past the edge.
constexpr float drop_height = 0.2F;
constexpr float overshoot = 0.05F;
constexpr float samples_per_texel = 1.5F;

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

    // Where a sharp edge joins two triangles, there is nothing to look for.
    bool is_crease(std::uint32_t corner) const {
        const std::uint32_t twin = bake_.unwrapper.twin_of(corner);
        const auto normal = [&](std::uint32_t at) { return soup_.vertices[soup_.vertex_at(at)].normal; };
        return twin != none && dot(normal(corner), normal(next_corner(twin))) < least_linked_smoothness &&
               dot(normal(next_corner(corner)), normal(twin)) < least_linked_smoothness;
    }

    void follow_edge(std::uint32_t triangle, std::uint32_t k, std::vector<Seam>& seams) const {
        if (is_crease(3 * triangle + k)) return;
        const Corners corners = body_.corners(soup_.corners(soup_.triangles[triangle]));
        const Vec3 edge = corners[(k + 1) % 3] - corners[k];
        const Vec3 outward = normalize(cross(edge, face_normal(corners)));
        const Vec3 up =
            body_.normal(face_normal(soup_.corners(soup_.triangles[triangle]))) * (region_.is_back ? -1.0F : 1.0F);
        const float texel = region_.texel_size;
        const auto count = static_cast<std::uint32_t>(length(edge) / texel * samples_per_texel) + 1;
        for (std::uint32_t sample = 0; sample < count && up != Vec3{}; ++sample) {
            const float share = (static_cast<float>(sample) + 0.5F) / static_cast<float>(count);
            TrianglePoint own{triangle};
            own.weights[k] = 1 - share;
            own.weights[(k + 1) % 3] = share;
            const Vec3 above = corners[k] + edge * share + up * (drop_height * texel);
            const Vec3 beyond = above + outward * (overshoot * texel);
            const std::optional<TracedHit> hit = bake_.tracer.nearest(beyond, -up, sample, 1.5F * drop_height * texel);
            if (!hit || (hit->is_back && bake_.atlas.triangles[hit->triangle].back == 0) ||
                hit->distance < 0.5F * drop_height * texel)
                continue;
            if (dot(normal_at(region_.body, own, region_.is_back), normal_at(hit->body, *hit, hit->is_back)) <
                    least_linked_smoothness ||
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

bool may_link(const Bake& bake, std::uint32_t first, std::uint32_t second) {
    if (first == none || second == none || first == second) return false;
    const Site& a = bake.sites[first];
    const Site& b = bake.sites[second];
    return (!a.is_near_wall && !b.is_near_wall && a.region == b.region) || bake.are_in_sight(a, b.position);
}

}  // namespace

void link_sites(Bake& bake) {
    bake.seams = collect<Seam>(bake.regions.size(), 16, [&](std::uint32_t r, std::vector<Seam>& seams) {
        if (!bake.regions[r].chart->is_one_texel()) SeamFinder(bake, bake.regions[r]).find(seams);
    });

    // Slots 0 and 1 lead right and down. Slots 2 and 3 lead back, and each is written by just the one site that it is
    // to.
    bake.links.assign(bake.sites.size(), {none, none, none, none});
    bake.for_each(bake.sites.size(), 1024, 0.05F, [&](std::uint32_t s) {
        for (std::uint32_t slot = 0; slot < 2; ++slot) {
            const std::size_t pixel = std::size_t{bake.sites[s].pixel} + (slot == 0 ? 1 : bake.atlas.page.width);
            const bool wraps = slot == 0 && pixel % bake.atlas.page.width == 0;
            const std::uint32_t other = pixel < bake.site_at.size() && !wraps ? bake.site_at[pixel] : none;
            if (other == none || bake.sites[other].region != bake.sites[s].region || !may_link(bake, s, other))
                continue;
            bake.links[s][slot] = other;
            bake.links[other][slot + 2] = s;
        }
    });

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
        if (from != bake.links[a].end() && back != bake.links[b].end() && std::ranges::count(bake.links[a], b) == 0)
            std::tie(*from, *back) = std::pair(b, a);
    }
}

}  // namespace leafbin
