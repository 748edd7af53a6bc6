// The state of a bake, and its steps in their order.
//
// Each texel that can show gets a *site*: the point in the level where its light is measured. Light from lamps is kept
// sharp. All other light is *soft*: it is gathered by rays, and its noise is filtered away.
#pragma once

#include <functional>

#include "compiler/light/atlas.h"
#include "compiler/light/sources.h"
#include "compiler/support/context.h"

namespace leafbin {

struct BakeEffort {
    /// For each texel. The first is an average. Both are powers of two.
    std::uint32_t gather_rays = 0;
    std::uint32_t shadow_rays = 0;
    std::uint32_t filter_passes = 0;
    std::uint32_t probe_rays = 0;
};

/// The light that falls on a surface.
struct Irradiance {
    Vec3 lux;
    /// The directions toward it, each as long as it is bright on a surface that faces it, and the sum of those lengths.
    Vec3 toward;
    float flux = 0;

    /// `cosine` is that of the angle to the normal.
    void add(Vec3 direction, Vec3 on_surface, float cosine) {
        // Light that grazes the surface counts for a bounded amount.
        const float facing = luminance(on_surface) / std::max(cosine, 0.15F);
        *this = *this + Irradiance{on_surface, direction * facing, facing};
    }

    friend Irradiance operator+(const Irradiance& a, const Irradiance& b) {
        return {a.lux + b.lux, a.toward + b.toward, a.flux + b.flux};
    }
    friend Irradiance operator*(const Irradiance& a, float share) {
        return {a.lux * share, a.toward * share, a.flux * share};
    }
};

struct Site {
    /// A little above the surface.
    Vec3 position;
    /// That of the vertices, and that of the triangle. Both point out of the side that is being lit.
    Vec3 normal, face;
    Vec3 albedo;
    std::uint32_t pixel = 0;
    std::uint32_t region = 0;
    /// Shadow rays may start this far along the surface from it without being beyond a wall.
    float jitter_radius = 0;
    /// True if a wall is so close that neighbouring texels may be on its other side.
    bool is_near_wall = false;
    /// True if it sees the backs of walls, as it would from inside props that overlap, or is shut in a crack. Nobody is
    /// meant to see that place.
    bool is_enclosed = false;
};

/// The rectangle of one side of one chart of one body.
struct Region {
    const Chart* chart = nullptr;
    std::uint32_t body = 0;
    bool is_back = false;
    std::uint32_t first_pixel = 0;
    /// In metres.
    float texel_size = 0;
};

/// Two places in the lightmaps that are one place on a smooth surface.
using Seam = std::array<Vec3, 2>;

struct Bake {
    const LevelDraft& draft;
    const Bodies& bodies;
    const MaterialSampler& materials;
    const Tracer& tracer;
    const Unwrapper& unwrapper;
    const Atlas& atlas;
    const Sources& sources;
    BakeEffort effort;
    Context& context;

    std::vector<Region> regions;
    /// In the order of the regions.
    std::vector<Site> sites;
    /// For each pixel, its site. It is `none` if nothing shows it, or if it is buried in a solid.
    std::vector<std::uint32_t> site_at;
    /// A copy of each site's is_near_wall. Every ray reads it, and this fits in the processor's cache.
    std::vector<bool> are_near_wall;
    std::vector<Seam> seams;
    /// For each site, up to four neighbours on the same surface with no wall between, or `none`.
    std::vector<std::array<std::uint32_t, 4>> links;
    /// For each site.
    std::vector<Irradiance> sharp, soft;
    /// The variance of the luminance of `soft`.
    std::vector<float> noise;
    /// The radiance that each site reflects, times pi.
    std::vector<Vec3> reflected;
    float share_done = 0;

    /// Calls work(index) in parallel, and reports the progress. `share` is about how much of the bake's time it takes.
    void for_each(std::size_t count, std::size_t block, float share, const std::function<void(std::uint32_t)>& work);
    /// The number of the first of a site's `count` samples.
    std::uint32_t first_sample(const Site& site, std::uint32_t count) const;
    /// True if a ray gets from one to the other, straight or over a bulge of the surface.
    bool are_in_sight(const Site& site, Vec3 other) const;
    /// The site whose light a ray sees where it hits, or `none` if it is dark there.
    std::uint32_t site_seen(const TracedHit& hit, Vec3 from, Vec3 along) const;
};

/// Fills in the regions and the sites.
void place_sites(Bake& bake);
/// Fills in the seams and the links.
void link_sites(Bake& bake);
/// Fills in the sharp light, and starts the soft light with that of the emitters.
void light_directly(Bake& bake);
/// Fills in what is reflected, after any number of bounces.
void solve_bounces(Bake& bake);
/// Adds the sky and the reflected light to the soft light.
void gather_soft_light(Bake& bake);
void denoise(Bake& bake);

/// Blurs a number that each site has, over about two texels.
void blur_along_links(Bake& bake, std::vector<float>& values);
void bake_probes(Bake& bake, float texel_size, Lighting& lighting);
/// Fills the texels that have no site, stitches the seams, and encodes the lightmaps.
void finish_lightmaps(Bake& bake, Lighting& lighting);

}  // namespace leafbin
