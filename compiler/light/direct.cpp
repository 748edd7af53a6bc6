// Direct light from lamps and emitters, by light sampling (next-event estimation). A level can have hundreds of lamps,
// of which a few reach any one place. So sites are grouped in cubes, and each cube culls the lamps for itself: it takes
// them from the strongest down, and stops when the rest could add almost nothing.
#include <numeric>

#include "compiler/light/emitter_sampler.h"
#include "compiler/light/sampling.h"

namespace leafbin {
namespace {

// The side of a cube, in texels.
constexpr float texels_per_lamp_cube = 16;
// Lamps are left out once all that remain could add less than this share of a cube's baseline light.
constexpr float negligible = 0.003F;
// A lamp that could add more than this share of the baseline light gets soft shadows. Others get one ray for each site.
constexpr float important = 0.05F;
// When a lamp's share is worked out, the baseline counts as at least this share of what the strongest lamp could give,
// whether or not that lamp reaches the cube.
constexpr float least_baseline_share = 0.02F;
// Before a lamp lights a cube, its visibility is tested from some of the sites, called viewpoints. A lamp gets this
// many of them times its share of the baseline light.
constexpr float viewpoints_per_share = 400;
// Every lamp gets this many viewpoints more.
constexpr std::size_t least_viewpoints = 4;
// A limit that keeps the number of viewpoints within what an integer holds.
constexpr float most_viewpoints = 1e6F;
// The number of sites from which the visibility of emitters is tested.
constexpr std::size_t emitter_viewpoints = 12;
// If this many first shadow rays agree, the site is taken to be outside the penumbra, and casts no more.
constexpr std::uint32_t first_shadow_rays = 4;
// The baseline light is measured at this many of a cube's sites.
constexpr std::size_t baseline_sites = 16;
// Bounces are assumed to bring this share of a cube's mean direct light to the sites that no lamp reaches.
constexpr float assumed_bounce_share = 0.1F;

// Lights the sites of one cube, and writes to no others, so cubes can be lit in parallel.
class CubeLighter {
public:
    CubeLighter(Bake& bake, std::span<const std::uint32_t> sites) : bake_(bake), sites_(sites) {
        assert(!sites.empty());
        for (const std::uint32_t s : sites) bounds_.add(bake.sites[s].position);
    }

    // The culling is a guess. A lamp that no viewpoint sees is dropped for the whole cube, though other sites may see
    // it. That is likeliest beside a much stronger lamp, even a hidden one, which leaves the weaker few viewpoints.
    void add_lamps() {
        struct BoundedLamp {
            // The most lux that the lamp could give anywhere in the cube.
            float most;
            const SizedLamp* lamp;
        };
        std::vector<BoundedLamp> lamps;
        double remaining = 0;
        for (const SizedLamp& lamp : bake_.sources.lamps) {
            const Vec3 nearest = min_each(max_each(lamp.position, bounds_.min), bounds_.max);
            const float most = luminance(arrival_at(without_cone(lamp), nearest).lux);
            if (!(most > 0)) continue;
            lamps.push_back({most, &lamp});
            remaining += most;
        }
        std::ranges::stable_sort(lamps, std::greater(), &BoundedLamp::most);
        for (const auto& [most, lamp] : lamps) {
            if (remaining < negligible * baseline_lux_) break;
            remaining -= most;
            const float share = most / std::max(baseline_lux_, least_baseline_share * lamps[0].most);
            const std::size_t viewpoints =
                static_cast<std::size_t>(std::min(share * viewpoints_per_share, most_viewpoints)) + least_viewpoints;
            if (may_be_seen(*lamp, viewpoints)) add_lamp(*lamp, share > important);
        }
    }

    void add_emitters() {
        if (bake_.sources.emitters.empty()) return;
        std::array<Vec3, emitter_viewpoints> viewpoints;
        for (std::size_t k = 0; k < viewpoints.size(); ++k)
            viewpoints[k] = bake_.sites[sites_[k * sites_.size() / viewpoints.size()]].position;
        const EmitterSampler sampler(bake_, bounds_, viewpoints);
        if (sampler.is_empty()) return;
        const std::uint32_t count = bake_.effort.gather_rays / 2;
        for (const std::uint32_t s : sites_) {
            const Site& site = bake_.sites[s];
            const std::uint32_t first = bake_.first_sample(site, count);
            SampleVariance variance;
            for (std::uint32_t k = 0; k < count; ++k) {
                const Arrival arrival = sampler.sample(site.position, first + k, site.face);
                const float cosine = std::max(dot(arrival.toward, site.normal), 0.0F);
                bake_.soft[s].add(arrival.toward, arrival.lux * (cosine / static_cast<float>(count)), cosine);
                variance.add(luminance(arrival.lux) * cosine);
            }
            bake_.noise[s] = variance.variance_of_mean();
        }
    }

private:
    // Casts shadow ray `number`, and returns the lux that it brings to a surface that faces the lamp. With `jitters`,
    // the ray runs from a point near the site to a point on the lamp's disc. Without, it runs from centre to centre.
    Vec3 cast_shadow_ray(const SizedLamp& lamp, const Site& site, std::uint32_t number, bool jitters) const {
        const Arrival arrival = arrival_at(lamp, site.position);
        if (arrival.lux == Vec3{} || dot(arrival.toward, site.normal) <= 0) return {};
        Vec2 near_site;
        Vec3 on_lamp;
        if (jitters) {
            near_site = on_disc(sample_point(number, sample_seed::shadow_ray_start));
            on_lamp = TangentFrame(arrival.toward).along(on_disc(sample_point(number, sample_seed::point_on_lamp))) *
                      lamp.radius;
        }
        const Vec3 from = site.position + TangentFrame(site.face).along(near_site) * site.jitter_radius;
        const bool has_position = arrival.distance < infinity;
        const Vec3 along = has_position ? lamp.position + on_lamp - from : arrival.toward + on_lamp;
        const float reach = has_position ? length(along) - ray_offset_at(lamp.position) : infinity;
        return arrival.lux * bake_.tracer.transmittance(from, normalize(along), reach);
    }

    // Tests a stratified sample of the sites. If that would be all of them, the test saves nothing and is skipped.
    bool may_be_seen(const SizedLamp& lamp, std::size_t viewpoints) const {
        if (viewpoints >= sites_.size()) return true;
        const std::size_t stratum = sites_.size() / viewpoints;
        for (std::size_t k = 0; k < viewpoints; ++k) {
            const std::size_t chosen = k * sites_.size() / viewpoints + hashed(static_cast<std::uint32_t>(k)) % stratum;
            assert(chosen < sites_.size());
            if (cast_shadow_ray(lamp, bake_.sites[sites_[chosen]], 0, false) != Vec3{}) return true;
        }
        return false;
    }

    void add_lamp(const SizedLamp& lamp, bool has_soft_shadows) {
        const std::uint32_t most = has_soft_shadows ? bake_.effort.shadow_rays : 1;
        for (const std::uint32_t s : sites_) {
            const Site& site = bake_.sites[s];
            const Arrival unshadowed = arrival_at(lamp, site.position);
            const float cosine = dot(unshadowed.toward, site.normal);
            if (unshadowed.lux == Vec3{} || cosine <= 0) continue;
            Vec3 sum;
            std::uint32_t lit = 0;
            std::uint32_t count = 0;
            while (count < most) {
                const Vec3 lux = cast_shadow_ray(lamp, site, count, has_soft_shadows);
                sum = sum + lux;
                if (lux != Vec3{}) ++lit;
                ++count;
                const bool all_agree = lit == 0 || lit == count;
                if (count == first_shadow_rays && all_agree) break;
            }
            bake_.sharp[s].add(unshadowed.toward, sum * (cosine / static_cast<float>(count)), cosine);
        }
        update_baseline();
    }

    // The baseline rests on the lower quartile, so that a few bright sites do not hide the lamps that light the others.
    void update_baseline() {
        std::array<float, baseline_sites> values{};
        for (std::size_t k = 0; k < values.size(); ++k)
            values[k] = luminance(bake_.sharp[sites_[k * sites_.size() / values.size()]].lux);
        const float mean = std::reduce(values.begin(), values.end()) / static_cast<float>(values.size());
        std::ranges::sort(values);
        baseline_lux_ = values[values.size() / 4] + assumed_bounce_share * mean;
    }

    Bake& bake_;
    std::span<const std::uint32_t> sites_;
    Box bounds_;
    /// An estimate of the light that the dimmer sites have so far, against which each further lamp is judged.
    float baseline_lux_ = 0;
};

}  // namespace

void light_directly(Bake& bake) {
    assert(bake.has_sites());
    assert(bake.soft_holds == SoftLight::nothing);
    assert(bake.draft.lighting.texel_size > 0);
    const float side = texels_per_lamp_cube * bake.draft.lighting.texel_size;
    // The sites are sorted by cube. A probe's key serves to pack the three coordinates of a cube into one number.
    std::vector<std::pair<std::uint64_t, std::uint32_t>> keyed(bake.sites.size());
    for (std::uint32_t s = 0; s < keyed.size(); ++s) {
        const Vec3 cube = min_each(max_each((bake.sites[s].position - bake.draft.tree.bounds.min) / side, {}),
                                   Vec3{1, 1, 1} * max_probe_coordinate);
        keyed[s] = {probe_key(0, {static_cast<std::uint32_t>(cube.x), static_cast<std::uint32_t>(cube.y),
                                  static_cast<std::uint32_t>(cube.z)}),
                    s};
    }
    std::ranges::sort(keyed);
    std::vector<std::uint32_t> order;
    std::vector<Slice> cubes;
    order.reserve(keyed.size());
    for (std::uint32_t k = 0; k < keyed.size(); ++k) {
        if (k == 0 || keyed[k].first != keyed[k - 1].first) cubes.push_back({k, 0});
        ++cubes.back().count;
        order.push_back(keyed[k].second);
    }
    keyed = {};
    bake.sharp.resize(order.size());
    bake.soft.resize(order.size());
    bake.noise.resize(order.size());
    bake.for_each(cubes.size(), 1, time_share::direct_light, [&](std::uint32_t c) {
        CubeLighter lighter(bake, slice_of(order, cubes[c]));
        lighter.add_lamps();
        lighter.add_emitters();
    });
    bake.soft_holds = SoftLight::emitters_only;
}

}  // namespace leafbin
