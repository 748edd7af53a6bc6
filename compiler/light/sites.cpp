// Finds the site of each texel: the point of its chart that is nearest to the texel's centre. If that point is just
// inside a wall or a prop, the site steps out, so that the darkness in there does not leak onto the surface beside it.
#include "compiler/light/bake.h"
#include "compiler/light/flat_charts.h"
#include "compiler/light/sampling.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// A texel gets a site if its centre is within the root of this many texels of a triangle, since bilinear filtering
// reads texels up to one away along each axis.
constexpr float farthest_squared = 2;
// A site keeps this many texels from the edges of its triangle. On the very edge of a floor, it would be in the plane
// of the wall there.
constexpr float edge_margin = 0.04F;
// The site of a texel whose centre is outside the chart keeps this many texels from the edges, because the texel stands
// for the surface further in.
constexpr float border_margin = 0.25F;
// No margin raises a barycentric weight above this, so that the three margins of a small triangle leave it a middle.
constexpr float max_margin_weight = 0.25F;
// A shading normal is replaced by the geometric one if the cosine between them is no more than this.
constexpr float least_normal_agreement = 0.1F;
// A site rises at most this many texels toward the smooth surface that the normals describe.
constexpr float max_bulge = 0.25F;
// A site is in a crack if none of its rays gets further than this many texels.
constexpr float crack_reach = 3;
// Walls are looked for this many texels along each diagonal.
constexpr float wall_reach = 1.5F;
// A site that has stepped out of a wall must have a surface within this many texels below it.
constexpr float floor_reach = 0.5F;
// The most steps that a site takes out of walls. Where walls overlap at a corner, it is inside several.
constexpr int most_steps_out = 3;
// Site::jitter_radius is at most this many texels, which reaches the corners of the site's own texel.
constexpr float max_jitter = 0.7F;
// Site::jitter_radius is at most this share of the distance to a wall. That distance is measured along a diagonal, so
// the wall can be as near as 0.71 of it.
constexpr float jitter_share_of_clearance = 0.65F;
// The number of rays that test whether a site is inside a solid.
constexpr std::uint32_t burial_rays = 8;
// A site is enclosed if at least this many of those rays hit backs that have no texels.
constexpr std::uint32_t enclosing_backs = 2;
// Among two-sided surfaces, a space is taken for a room and not for a solid if rays cross this many metres of it on
// average.
constexpr float largest_solid = 1.5F;
// A chart of one texel tries the centroids of up to this many of its triangles for its site.
constexpr std::size_t one_texel_tries = 4;
// Large regions are divided into bands of this many rows, so that threads can share them.
constexpr std::uint32_t band_rows = 32;
constexpr Vec3 centroid_weights = Vec3{1, 1, 1} / 3;

// Makes the sites of one region.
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
        assert(first_row < chart_.height);
        if (chart_.is_one_texel()) return add_only_site(sites);
        const std::vector<NearestPoint> nearest =
            nearest_points(first_row, std::min(first_row + band_rows, chart_.height));
        for (std::uint32_t at = 0; at < nearest.size(); ++at) {
            if (nearest[at].point.squared_distance >= farthest_squared) continue;
            std::optional<Site> site = site_near(nearest[at].triangle, nearest[at].point);
            if (!site) continue;
            site->pixel =
                region_.first_pixel + (first_row + at / chart_.width) * bake_.atlas.page.width + at % chart_.width;
            sites.push_back(*site);
        }
    }

private:
    struct NearestPoint {
        FlatPoint point;
        std::uint32_t triangle = 0;
    };

    // For each texel of some rows, the point of the chart that is nearest to its centre. Each triangle visits only the
    // texels that bilinear filtering could read within its bounding box.
    std::vector<NearestPoint> nearest_points(std::uint32_t first_row, std::uint32_t end_row) const {
        const auto first_texel = [](float least) {
            // Corners are at least half a texel inside the chart's rectangle, so the cast is of no negative number.
            assert(least >= 0.5F);
            return static_cast<std::uint32_t>(least - 0.5F);
        };
        const auto end_texel = [](float most) { return static_cast<std::uint32_t>(most + 1.5F); };
        std::vector<NearestPoint> nearest(std::size_t{end_row - first_row} * chart_.width);
        for (std::uint32_t k = 0; k < chart_.triangles.size(); ++k) {
            const auto& [a, b, c] = chart_.corners[k];
            const std::uint32_t left = first_texel(std::min({a.x, b.x, c.x}));
            const std::uint32_t right = std::min(end_texel(std::max({a.x, b.x, c.x})), chart_.width);
            const std::uint32_t top = std::max(first_texel(std::min({a.y, b.y, c.y})), first_row);
            const std::uint32_t bottom = std::min(end_texel(std::max({a.y, b.y, c.y})), end_row);
            for (std::uint32_t y = top; y < bottom; ++y) {
                for (std::uint32_t x = left; x < right; ++x) {
                    NearestPoint& best = nearest[std::size_t{y - first_row} * chart_.width + x];
                    if (best.point.squared_distance == 0) continue;
                    const FlatPoint point =
                        nearest_in(chart_.corners[k], {static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F});
                    if (point.squared_distance < best.point.squared_distance) best = {point, chart_.triangles[k]};
                }
            }
        }
        return nearest;
    }

    // Returns nothing if the texel is buried. If the nearest point is buried or enclosed, the centroid of a small
    // triangle may not be, so that is tried too.
    std::optional<Site> site_near(std::uint32_t triangle, const FlatPoint& nearest) const {
        Site site = site_on({triangle, nearest.weights}, nearest.squared_distance > 0 ? border_margin : edge_margin);
        const Vec3 unmoved = site.position;
        const bool is_open = move_out_of_solids(site);
        if (is_open && !site.is_enclosed) return site;
        Site middle = site_on({triangle, centroid_weights}, 0);
        if (length(middle.position - unmoved) < wall_reach * region_.texel_size) {
            const bool is_middle_open = move_out_of_solids(middle);
            if (is_middle_open && !middle.is_enclosed) return middle;
        }
        return is_open ? std::optional(site) : std::nullopt;
    }

    // Adds the site of a chart of one texel. An enclosed site is taken only at the last try.
    void add_only_site(std::vector<Site>& sites) const {
        const std::size_t tries = std::min(chart_.triangles.size(), one_texel_tries);
        for (std::size_t k = 0; k < tries; ++k) {
            Site site = site_on({chart_.triangles[k * chart_.triangles.size() / tries], centroid_weights}, 0);
            site.pixel = region_.first_pixel;
            const bool is_open = move_out_of_solids(site);
            if (!is_open || (site.is_enclosed && k + 1 < tries)) continue;
            // The chart has no other texel that could be beyond a wall.
            site.is_near_wall = false;
            sites.push_back(site);
            return;
        }
    }

    // A site at a point of a triangle, moved in from the edges by a margin. Its pixel is left for the caller to set.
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
            // A weight is the distance from the opposite edge, times that edge's length, over twice the area.
            const float least = margin < max_margin_weight * doubled_area ? margin / doubled_area : max_margin_weight;
            weights[k] = std::max(weights[k], least);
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
        Site site{
            .position = position + face * ray_offset_at(position),
            .normal = dot(normal, face) > least_normal_agreement ? normal : face,
            .face = face,
            .albedo = min_each(max_each(product(bake_.materials.albedo(point), body_.color.xyz()), {}), {1, 1, 1}),
            .region = index_};
        // A smooth surface would be shadowed by its own flat facets, so the site moves out to where the normals say
        // that the surface is. The method is from Hanika, "Hacking the Shadow Terminator".
        float bulge = 0;
        for (std::size_t k = 0; k < 3; ++k) {
            const Vec3 corner_normal = body_.normal(soup_.vertices[triangle.vertices[k]].normal);
            bulge += weights[k] * std::max(0.0F, side * dot(corners[k] - position, corner_normal));
        }
        const Vec3 rounded = site.position + site.face * std::min(bulge / 2, max_bulge * region_.texel_size);
        if (bulge > ray_offset_at(position) && !bake_.tracer.has_wall_between(site.position, rounded))
            site.position = rounded;
        return site;
    }

    // Where a surface ends inside a wall, the far side of that wall is no place to measure its light.
    bool is_over_surface(Vec3 position, Vec3 face) const {
        const std::optional<TracedHit> below =
            bake_.tracer.nearest_wall(position, -face, 2 * ray_offset_at(position) + floor_reach * region_.texel_size);
        return below && !bake_.is_unlit_back(*below);
    }

    // Casts four rays along the surface, and sets the site's is_near_wall and jitter_radius. A ray that hits the unlit
    // back of a wall shows that the site is inside that wall. The result is then the shortest step that leads out.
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
            if (bake_.is_unlit_back(*hit) && (!way_out || length_squared(step) < length_squared(*way_out)) &&
                is_over_surface(site.position + step, site.face))
                way_out = step;
        }
        site.jitter_radius = std::min(jitter_share_of_clearance * nearest, max_jitter * region_.texel_size);
        return way_out;
    }

    // Casts rays over the hemisphere above the site and counts the backs that they hit. It sets is_enclosed, and
    // returns true if the site seems to be wholly inside a solid. Both are guesses: among two-sided surfaces only size
    // tells a solid from a room, so the floor of a small room whose sheets face outward is mistaken for buried.
    bool test_burial(Site& site, const TangentFrame& frame) const {
        std::uint32_t backs = 0;
        std::uint32_t unlit_backs = 0;
        float distance = 0;
        bool is_in_crack = site.is_near_wall;
        for (std::uint32_t ray = 0; ray < burial_rays; ++ray) {
            // Most sites are in the open. Away from walls, one ray that hits no back is taken as proof of that.
            if (backs < ray && !site.is_near_wall) break;
            const std::optional<TracedHit> hit = bake_.tracer.nearest_wall(
                site.position, frame.cosine_weighted(sample_point(ray, sample_seed::enclosure)));
            is_in_crack = is_in_crack && hit && hit->distance < crack_reach * region_.texel_size;
            if (!hit || !hit->is_back) continue;
            ++backs;
            unlit_backs += bake_.is_unlit_back(*hit) ? 1 : 0;
            distance += hit->distance;
        }
        const bool counts_lit_backs = !region_.is_back && distance < largest_solid * static_cast<float>(backs);
        site.is_enclosed =
            is_in_crack || unlit_backs >= enclosing_backs || (counts_lit_backs && 2 * backs > burial_rays);
        return unlit_backs == burial_rays || (counts_lit_backs && backs == burial_rays);
    }

    // Steps the site out of any walls that it is just inside. Returns false if it is still inside a solid, or if its
    // triangle has no area.
    bool move_out_of_solids(Site& site) const {
        if (site.face == Vec3{}) return false;
        const TangentFrame frame(site.face);
        if (std::optional<Vec3> way_out = find_nearby_walls(site, frame)) {
            Site moved = site;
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

// Some rows of one region.
struct Band {
    std::uint32_t region = 0;
    std::uint32_t first_row = 0;
};

std::vector<Region> regions_of(const Bodies& bodies, const Atlas& atlas) {
    std::vector<Region> regions;
    for (std::uint32_t b = 0; b < bodies.all.size(); ++b) {
        for (const Chart& chart : atlas.charts[bodies.all[b].group]) {
            Region region{.chart = &chart,
                          .body = b,
                          .first_pixel = atlas.pixel_at(chart.place + atlas.offsets[b]),
                          .texel_size = chart.texel_size * bodies.all[b].scale};
            regions.push_back(region);
            if (!chart.has_back) continue;
            region.is_back = true;
            region.first_pixel += chart.width;
            regions.push_back(region);
        }
    }
    return regions;
}

}  // namespace

void place_sites(Bake& bake) {
    assert(bake.sites.empty());
    // Pixels and sites are numbered in 32 bits. The stage refuses an atlas that is too large for that.
    assert(bake.atlas.pixel_count() < none);
    bake.regions = regions_of(bake.bodies, bake.atlas);
    std::vector<Band> bands;
    for (std::uint32_t r = 0; r < bake.regions.size(); ++r) {
        for (std::uint32_t row = 0; row < bake.regions[r].chart->height; row += band_rows)
            bands.push_back({.region = r, .first_row = row});
    }
    std::vector<std::vector<Site>> found(bands.size());
    bake.for_each(bands.size(), 4, time_share::sites,
                  [&](std::uint32_t b) { SiteMaker(bake, bands[b].region).add_band(bands[b].first_row, found[b]); });
    std::size_t count = 0;
    for (const std::vector<Site>& band : found) count += band.size();
    bake.sites.reserve(count);
    // Each band is freed as soon as it has been copied, which lowers the peak of memory.
    for (std::vector<Site>& band : found) std::ranges::copy(std::exchange(band, {}), std::back_inserter(bake.sites));
    bake.site_at.assign(bake.atlas.pixel_count(), none);
    for (std::uint32_t s = 0; s < bake.sites.size(); ++s) {
        assert(bake.site_at[bake.sites[s].pixel] == none && "regions must not overlap");
        bake.site_at[bake.sites[s].pixel] = s;
        bake.are_near_wall.push_back(bake.sites[s].is_near_wall);
    }
}

}  // namespace leafbin
