// Finds where each texel's light is to be measured. That is the nearest point of its chart, unless that is just inside
// a wall or a prop: then the site steps out, so that the dark in there does not show beside it.
#include "compiler/light/bake.h"
#include "compiler/light/flat_charts.h"
#include "compiler/light/sampling.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Bilinear filtering reads texels whose centres are up to one away each way.
constexpr float farthest_squared = 2;
// A site on the very edge of a floor would be in the plane of the wall there. It keeps this many texels away.
constexpr float edge_margin = 0.04F;
// A texel on the border of a chart stands for the surface on one side of it, so its site goes further in.
constexpr float border_margin = 0.25F;
// A site is in a crack if none of its rays gets further than this many texels.
constexpr float crack_reach = 3;
// Walls are looked for this many texels along each diagonal.
constexpr float wall_reach = 1.5F;
constexpr int most_steps_out = 3;
constexpr std::uint32_t burial_rays = 8;
// Among two-sided surfaces, a space that is larger than this many metres is taken for a room and not for a solid.
constexpr float largest_solid = 1.5F;
// Large regions are worked on in bands of this many rows.
constexpr std::uint32_t band_rows = 32;

class SiteMaker {
public:
    SiteMaker(const Bake& bake, std::uint32_t region)
        : bake_(bake),
          soup_(bake.draft.soup),
          index_(region),
          region_(bake.regions[region]),
          chart_(*region_.chart),
          body_(bake.bodies.all[region_.body]) {}

    void add_band(std::uint32_t first_row, std::vector<Site>& sites) const {
        if (chart_.is_one_texel()) return add_only_site(sites);
        const std::uint32_t rows = std::min(band_rows, chart_.height - first_row);
        std::vector<std::pair<FlatPoint, std::uint32_t>> nearest(std::size_t{rows} * chart_.width);
        for (std::uint32_t k = 0; k < chart_.triangles.size(); ++k) {
            const auto& [a, b, c] = chart_.corners[k];
            const auto first = [](float least) { return static_cast<std::uint32_t>(least - 0.5F); };
            const auto end = [](float most, std::uint32_t size) {
                return std::min(static_cast<std::uint32_t>(most + 1.5F), size);
            };
            for (std::uint32_t y = std::max(first(std::min({a.y, b.y, c.y})), first_row);
                 y < end(std::max({a.y, b.y, c.y}), first_row + rows); ++y) {
                for (std::uint32_t x = first(std::min({a.x, b.x, c.x}));
                     x < end(std::max({a.x, b.x, c.x}), chart_.width); ++x) {
                    auto& best = nearest[std::size_t{y - first_row} * chart_.width + x];
                    if (best.first.squared_distance == 0) continue;
                    const FlatPoint point =
                        nearest_in(chart_.corners[k], {static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F});
                    if (point.squared_distance < best.first.squared_distance) best = {point, chart_.triangles[k]};
                }
            }
        }
        for (std::uint32_t at = 0; at < nearest.size(); ++at) {
            if (nearest[at].first.squared_distance >= farthest_squared) continue;
            std::optional<Site> site = site_near(nearest[at].second, nearest[at].first);
            if (!site) continue;
            site->pixel =
                region_.first_pixel + (first_row + at / chart_.width) * bake_.atlas.page.width + at % chart_.width;
            sites.push_back(*site);
        }
    }

private:
    // If the nearest point is hidden, the middle of a small triangle may not be.
    std::optional<Site> site_near(std::uint32_t triangle, const FlatPoint& nearest) const {
        Site site = site_on({triangle, nearest.weights}, nearest.squared_distance > 0 ? border_margin : edge_margin);
        const Vec3 unmoved = site.position;
        const bool is_open = move_out_of_solids(site);
        if (is_open && !site.is_enclosed) return site;
        Site middle = site_on({triangle, Vec3{1, 1, 1} / 3}, 0);
        if (length(middle.position - unmoved) < wall_reach * region_.texel_size && move_out_of_solids(middle) &&
            !middle.is_enclosed)
            return middle;
        return is_open ? std::optional(site) : std::nullopt;
    }

    void add_only_site(std::vector<Site>& sites) const {
        const std::size_t tries = std::min<std::size_t>(chart_.triangles.size(), 4);
        for (std::size_t k = 0; k < tries; ++k) {
            Site site = site_on({chart_.triangles[k * chart_.triangles.size() / tries], Vec3{1, 1, 1} / 3}, 0);
            site.pixel = region_.first_pixel;
            if (!move_out_of_solids(site) || (site.is_enclosed && k + 1 < tries)) continue;
            site.is_near_wall = false;
            return sites.push_back(site);
        }
    }

    Site site_on(TrianglePoint point, float margin_in_texels) const {
        const Triangle& triangle = soup_.triangles[point.triangle];
        const Corners own = soup_.corners(triangle);
        const Corners corners = body_.corners(own);
        const auto doubled_area = static_cast<float>(2 * area_of(corners));
        const auto place_of = [&](Vec3 w) { return corners[0] * w.x + corners[1] * w.y + corners[2] * w.z; };
        const Vec3 asked = point.weights;
        Vec3& weights = point.weights;
        for (std::size_t k = 0; k < 3; ++k) {
            const float margin =
                margin_in_texels * region_.texel_size * length(corners[(k + 1) % 3] - corners[(k + 2) % 3]);
            weights[k] = std::max(weights[k], margin < 0.25F * doubled_area ? margin / doubled_area : 0.25F);
        }
        weights = weights / (weights.x + weights.y + weights.z);
        // In a sliver, the way in from a long edge leads far along it, to a place whose light is different.
        const float allowed = 2 * margin_in_texels * region_.texel_size;
        if (const float moved = length(place_of(weights) - place_of(asked)); moved > allowed)
            weights = asked + (weights - asked) * (allowed / moved);

        const float side = region_.is_back ? -1 : 1;
        const Vec3 face = body_.normal(face_normal(own)) * side;
        const Vec3 normal = body_.normal(interpolate_attribute(soup_, triangle, weights, &Vertex::normal)) * side;
        const Vec3 position = place_of(weights);
        Site site{position + face * ray_offset_at(position),
                  dot(normal, face) > 0.1F ? normal : face,
                  face,
                  min_each(max_each(product(bake_.materials.albedo(point), body_.color.xyz()), {}), {1, 1, 1}),
                  0,
                  index_};
        // A smooth surface would be shadowed by its own flat facets, so the site moves out to where the normals say
        // that the surface is. The method is from Hanika, "Hacking the Shadow Terminator".
        float bulge = 0;
        for (std::size_t k = 0; k < 3; ++k)
            bulge += weights[k] * std::max(0.0F, side * dot(corners[k] - position,
                                                            body_.normal(soup_.vertices[triangle.vertices[k]].normal)));
        const Vec3 rounded = site.position + site.face * std::min(bulge / 2, 0.25F * region_.texel_size);
        if (bulge > ray_offset_at(position) && !bake_.tracer.has_wall_between(site.position, rounded))
            site.position = rounded;
        return site;
    }

    bool is_unlit_back(const TracedHit& hit) const {
        return hit.is_back && bake_.atlas.triangles[hit.triangle].back == 0;
    }

    // Where a surface ends inside a wall, the far side of that wall is no place to measure its light.
    bool is_over_surface(Vec3 position, Vec3 face) const {
        const std::optional<TracedHit> below =
            bake_.tracer.nearest_wall(position, -face, 2 * ray_offset_at(position) + 0.5F * region_.texel_size);
        return below && !is_unlit_back(*below);
    }

    // Sets the site's room, and returns the step that takes it past the nearest back of a wall, if there is one.
    std::optional<Vec3> find_nearby_walls(Site& site, const TangentFrame& frame) const {
        constexpr float diagonal = std::numbers::sqrt2_v<float> / 2;
        std::optional<Vec3> way_out;
        float nearest = wall_reach * region_.texel_size;
        for (const Vec2 corner :
             {Vec2{diagonal, diagonal}, {diagonal, -diagonal}, {-diagonal, diagonal}, {-diagonal, -diagonal}}) {
            const std::optional<TracedHit> hit =
                bake_.tracer.nearest_wall(site.position, frame.along(corner), wall_reach * region_.texel_size);
            if (!hit) continue;
            site.is_near_wall = true;
            nearest = std::min(nearest, hit->distance);
            const Vec3 step =
                frame.along(corner) * (hit->distance + edge_margin * region_.texel_size + ray_offset_at(site.position));
            if (is_unlit_back(*hit) && (!way_out || length_squared(step) < length_squared(*way_out)) &&
                is_over_surface(site.position + step, site.face))
                way_out = step;
        }
        site.jitter_radius = std::min(0.65F * nearest, 0.7F * region_.texel_size);
        return way_out;
    }

    // Sets whether the site is in a void, and returns true if it is wholly inside a solid. Most sites are in the open,
    // which their first rays show.
    bool test_burial(Site& site, const TangentFrame& frame) const {
        std::uint32_t backs = 0;
        std::uint32_t unlit_backs = 0;
        float distance = 0;
        bool is_in_crack = site.is_near_wall;
        for (std::uint32_t ray = 0; ray < burial_rays && (backs == ray || site.is_near_wall); ++ray) {
            const std::optional<TracedHit> hit =
                bake_.tracer.nearest_wall(site.position, frame.cosine_weighted(sample_point(ray, 0)));
            is_in_crack = is_in_crack && hit && hit->distance < crack_reach * region_.texel_size;
            if (!hit || !hit->is_back) continue;
            ++backs;
            unlit_backs += is_unlit_back(*hit) ? 1 : 0;
            distance += hit->distance;
        }
        const bool counts_lit_backs = !region_.is_back && distance < largest_solid * static_cast<float>(backs);
        site.is_enclosed = is_in_crack || unlit_backs >= 2 || (counts_lit_backs && 2 * backs > burial_rays);
        return unlit_backs == burial_rays || (counts_lit_backs && backs == burial_rays);
    }

    // Returns false if the site is inside a solid, or its triangle has no area.
    bool move_out_of_solids(Site& site) const {
        if (site.face == Vec3{}) return false;
        const TangentFrame frame(site.face);
        if (std::optional<Vec3> way_out = find_nearby_walls(site, frame)) {
            Site moved = site;
            // Where walls overlap at a corner, the site is inside several of them.
            for (int step = 0; step < most_steps_out && way_out; ++step) {
                moved.position = moved.position + *way_out;
                way_out = find_nearby_walls(moved, frame);
            }
            if (!test_burial(moved, frame)) {
                site = moved;
                return true;
            }
        }
        return !test_burial(site, frame);
    }

    const Bake& bake_;
    const Soup& soup_;
    std::uint32_t index_;
    const Region& region_;
    const Chart& chart_;
    const Body& body_;
};

}  // namespace

void place_sites(Bake& bake) {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> bands;
    for (std::uint32_t p = 0; p < bake.bodies.all.size(); ++p) {
        for (const Chart& chart : bake.atlas.charts[bake.bodies.all[p].group]) {
            for (std::uint32_t side = 0; side < (chart.has_back ? 2U : 1U); ++side) {
                for (std::uint32_t row = 0; row < chart.height; row += band_rows)
                    bands.emplace_back(count_of(bake.regions), row);
                bake.regions.push_back({&chart, p, side == 1,
                                        bake.atlas.pixel_at(chart.place + bake.atlas.offsets[p]) + side * chart.width,
                                        chart.texel_size * bake.bodies.all[p].scale});
            }
        }
    }
    std::vector<std::vector<Site>> found(bands.size());
    bake.for_each(bands.size(), 4, 0.1F,
                  [&](std::uint32_t b) { SiteMaker(bake, bands[b].first).add_band(bands[b].second, found[b]); });
    std::size_t count = 0;
    for (const std::vector<Site>& band : found) count += band.size();
    bake.sites.reserve(count);
    for (std::vector<Site>& band : found) std::ranges::copy(std::exchange(band, {}), std::back_inserter(bake.sites));
    bake.site_at.assign(bake.atlas.pixel_count(), none);
    for (std::uint32_t s = 0; s < bake.sites.size(); ++s) {
        bake.site_at[bake.sites[s].pixel] = s;
        bake.are_near_wall.push_back(bake.sites[s].is_near_wall);
    }
}

}  // namespace leafbin
