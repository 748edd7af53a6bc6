// The state that the steps of a bake share, and those steps in their order.
//
// Each texel that can be seen gets a *site*, the point in the level where its irradiance is sampled. Direct light from
// lamps is *sharp*: it is never filtered, so its shadows keep their edges. Light from emissive triangles, the sky and
// other surfaces is *soft*: it is a Monte Carlo estimate, whose noise is filtered away.
#pragma once

#include <functional>

#include "compiler/light/atlas.h"
#include "compiler/light/sources.h"
#include "compiler/support/context.h"

namespace leafbin {

/// How much work one BakeQuality spends.
struct BakeEffort {
    /// The mean number of rays with which a site gathers its soft light. It must be a power of two.
    std::uint32_t gather_rays = 0;
    /// The most shadow rays from one site to one lamp. It must be a power of two.
    std::uint32_t shadow_rays = 0;
    /// How many times the denoiser runs. More passes blur the soft light further.
    std::uint32_t filter_passes = 0;
    /// The number of rays with which a probe gathers its light.
    std::uint32_t probe_rays = 0;
};

/// Roughly what share of a bake's time each parallel loop takes. These only drive the progress bar.
namespace time_share {
inline constexpr float sites = 0.1F;
inline constexpr float links = 0.05F;
inline constexpr float direct_light = 0.12F;
inline constexpr float bounces = 0.13F;
inline constexpr float first_gather = 0.14F;
inline constexpr float second_gather = 0.34F;
inline constexpr float denoising = 0.03F;
inline constexpr float probes = 0.07F;
inline constexpr float filling = 0.02F;
/// For a loop that is too quick to move the bar.
inline constexpr float negligible = 0;

inline constexpr float total =
    sites + links + direct_light + bounces + first_gather + second_gather + denoising + probes + filling;
static_assert(total > 0.999F && total < 1.001F, "the progress bar must end when the bake does");
}  // namespace time_share

/// The light that falls on a surface, and the direction that it mostly comes from, which normal maps need.
struct Irradiance {
    Vec3 lux;
    /// The sum of the directions toward the light, each scaled by the luminance that it gives a surface that faces it.
    Vec3 toward;
    /// The sum of those scales. `toward / flux` is a unit vector if all the light comes from one direction.
    float flux = 0;

    /// Adds light that gives the surface `on_surface` lux. `cosine` is that of the angle from the normal to
    /// `direction`.
    void add(Vec3 direction, Vec3 on_surface, float cosine) {
        // Without a lower limit on the cosine, one grazing sample could decide the direction.
        constexpr float least_cosine = 0.15F;
        const float facing = luminance(on_surface) / std::max(cosine, least_cosine);
        *this = *this + Irradiance{.lux = on_surface, .toward = direction * facing, .flux = facing};
    }

    friend Irradiance operator+(const Irradiance& a, const Irradiance& b) {
        return {.lux = a.lux + b.lux, .toward = a.toward + b.toward, .flux = a.flux + b.flux};
    }
    friend Irradiance operator*(const Irradiance& a, float share) {
        return {.lux = a.lux * share, .toward = a.toward * share, .flux = a.flux * share};
    }
};

/// The sample point of one texel.
struct Site {
    /// In the level's space, a little above the surface so that rays do not hit the site's own triangle.
    Vec3 position;
    /// The shading normal, interpolated from the vertices. It points out of the side that is being lit.
    Vec3 normal;
    /// The geometric normal of the triangle, on the same side.
    Vec3 face;
    /// The share of light that the surface reflects here, from 0 to 1.
    Vec3 albedo;
    /// The site's texel, as Atlas numbers them.
    std::uint32_t pixel = 0;
    /// An index into Bake::regions.
    std::uint32_t region = 0;
    /// Shadow rays start up to this many metres along the surface from the site, which antialiases shadows. The radius
    /// shrinks near a wall, so that they do not start beyond it.
    float jitter_radius = 0;
    /// True if a wall is so close that neighbouring texels may be on its other side.
    bool is_near_wall = false;
    /// True if the site seems to be where nobody is meant to look: it sees the backs of walls, as it would from inside
    /// props that overlap, or it is shut in a crack. This is a guess from a few rays.
    bool is_enclosed = false;
};

/// The rectangle of texels of one side of one chart of one body. No two regions overlap.
struct Region {
    const Chart* chart = nullptr;
    /// An index into Bodies::all.
    std::uint32_t body = 0;
    bool is_back = false;
    /// The top left texel, as Atlas numbers them.
    std::uint32_t first_pixel = 0;
    /// The side of a texel, in metres.
    float texel_size = 0;
};

/// One point on the border between two charts of a smooth surface, as its place in the lightmaps in each of them.
using Seam = std::array<Vec3, 2>;

/// The sites that are next to one site on the same surface, with no wall between. Unused slots hold `none`.
using SiteLinks = std::array<std::uint32_t, 4>;

/// What Bake::soft holds. Three steps change it in turn, and its size cannot tell which of them have run.
enum class SoftLight : std::uint8_t { nothing, emitters_only, gathered, filtered };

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

    // From place_sites().
    std::vector<Region> regions;
    /// In the order of the regions.
    std::vector<Site> sites;
    /// For each pixel, the index of its site, or `none` if no triangle shows the texel or it is buried in a solid.
    std::vector<std::uint32_t> site_at;
    /// A copy of each site's is_near_wall. Every ray reads that flag, and this list fits in the processor's cache.
    std::vector<bool> are_near_wall;

    // From link_sites().
    std::vector<Seam> seams;
    /// One for each site. If a site links to another, that one links back.
    std::vector<SiteLinks> links;

    // From light_directly(). gather_soft_light() adds to `soft` and `noise`, and denoise() filters them.
    /// For each site, the direct light of the lamps.
    std::vector<Irradiance> sharp;
    /// For each site, all other light.
    std::vector<Irradiance> soft;
    /// For each site, the estimated variance of the luminance of `soft`, in lux squared.
    std::vector<float> noise;
    SoftLight soft_holds = SoftLight::nothing;

    // From solve_bounces().
    /// For each site, the radiosity of its reflected light, in lux. Dividing by pi gives the radiance.
    std::vector<Vec3> reflected;

    /// The sum of the time shares of the loops that have finished.
    float share_done = 0;

    // Each step asserts with these that the steps which it depends on have run.
    bool has_sites() const { return site_at.size() == atlas.pixel_count() && are_near_wall.size() == sites.size(); }
    bool has_links() const { return has_sites() && links.size() == sites.size(); }
    bool has_reflected_light() const { return soft_holds != SoftLight::nothing && reflected.size() == sites.size(); }
    /// Takes time in proportion to the number of sites, so call it only in assertions.
    bool are_links_mutual() const;

    /// Calls work(index) for each index below `count`, in parallel blocks of `block`, and advances the progress bar by
    /// `share`, which is one of time_share.
    void for_each(std::size_t count, std::size_t block, float share, const std::function<void(std::uint32_t)>& work);
    /// The number, for sample_point(), of the first of a site's `count` consecutive samples. `count` must be a power of
    /// two, so that the site's samples are stratified, and so are those of a square of neighbours together.
    std::uint32_t first_sample(const Site& site, std::uint32_t count) const;
    /// True if a ray gets from the site to `other`, either straight or by a detour over a bulge of the surface.
    bool are_in_sight(const Site& site, Vec3 other) const;
    /// True if a ray has hit the back of a triangle whose back has no texels. That is usually the inside of a solid.
    bool is_unlit_back(const TracedHit& hit) const { return hit.is_back && atlas.triangles[hit.triangle].back == 0; }
    /// The site whose light a ray sees where it hits, or `none` if the surface has no light there.
    std::uint32_t site_seen(const TracedHit& hit, Vec3 from, Vec3 along) const;
};

/// Fills in the regions and the sites.
void place_sites(Bake& bake);
/// Fills in the seams and the links. It needs the sites.
void link_sites(Bake& bake);
/// Fills in the sharp light, and starts the soft light with that of the emitters. It needs the sites.
void light_directly(Bake& bake);
/// Fills in the reflected light, over many bounces. It needs the links and the direct light, and must come before
/// gather_soft_light(), or it would count the sky twice.
void solve_bounces(Bake& bake);
/// Adds the sky and the reflected light to the soft light. It needs the links and the reflected light.
void gather_soft_light(Bake& bake);
/// Filters the soft light, once all of it has been gathered.
void denoise(Bake& bake);
/// Fills in the probes and lamps of `lighting`. It needs the reflected light. `texel_size` is in metres.
void bake_probes(Bake& bake, float texel_size, Lighting& lighting);
/// Fills the texels that have no site, stitches the seams, and encodes the lightmaps. It needs the filtered light.
void finish_lightmaps(Bake& bake, Lighting& lighting);

/// Blurs one number for each site over about two texels. It needs the links.
void blur_along_links(Bake& bake, std::vector<float>& values);

}  // namespace leafbin
