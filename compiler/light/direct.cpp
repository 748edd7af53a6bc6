// Light that comes straight from lamps and emitters. A level can have hundreds of lamps, of which a few reach any one
// place. So sites are grouped in cubes, and each cube finds its own lamps, from the strongest down.
#include <numeric>

#include "compiler/light/emitter_sampler.h"
#include "compiler/light/sampling.h"

namespace leafbin {
namespace {

constexpr float texels_per_lamp_cube = 16;
// Lamps are left out once all that remain could add no more than this share of the light that a cube has.
constexpr float negligible = 0.003F;
// A lamp that could give more than this share of it gets soft shadows.
constexpr float important = 0.05F;
// A lamp is first looked for from some of the sites. This is how many, for one that could double the light.
constexpr float viewpoints_per_share = 400;
constexpr std::size_t least_viewpoints = 4;
// If this many shadow rays agree, the site is wholly lit or wholly dark.
constexpr std::uint32_t first_shadow_rays = 4;

class CubeLighter {
public:
    CubeLighter(Bake& bake, std::span<const std::uint32_t> sites) : bake_(bake), sites_(sites) {
        for (const std::uint32_t s : sites) bounds_.add(bake.sites[s].position);
    }

    void add_lamps() {
        std::vector<std::pair<float, const SizedLamp*>> lamps;
        double remaining = 0;
        for (const SizedLamp& lamp : bake_.sources.lamps) {
            Lamp all_around = lamp;
            std::tie(all_around.cone_scale, all_around.cone_offset) = std::pair(0.0F, 1.0F);
            const float most =
                luminance(arrival_at(all_around, min_each(max_each(lamp.position, bounds_.min), bounds_.max)).lux);
            if (most > 0) remaining += lamps.emplace_back(most, &lamp).first;
        }
        std::ranges::stable_sort(lamps, std::greater(), [](const auto& entry) { return entry.first; });
        for (const auto& [most, lamp] : lamps) {
            if (remaining < negligible * baseline_lux_) break;
            remaining -= most;
            const float share = most / std::max(baseline_lux_, 0.02F * lamps[0].first);
            if (is_seen(*lamp,
                        static_cast<std::size_t>(std::min(share * viewpoints_per_share, 1e6F)) + least_viewpoints))
                add_lamp(*lamp, share > important);
        }
    }

    void add_emitters() {
        if (bake_.sources.emitters.empty()) return;
        std::array<Vec3, 12> viewpoints;
        for (std::size_t k = 0; k < viewpoints.size(); ++k)
            viewpoints[k] = bake_.sites[sites_[k * sites_.size() / viewpoints.size()]].position;
        const EmitterSampler sampler(bake_, bounds_, viewpoints);
        const std::uint32_t count = sampler.is_empty() ? 0 : bake_.effort.gather_rays / 2;
        for (const std::uint32_t s : sites_) {
            const Site& site = bake_.sites[s];
            const std::uint32_t first = bake_.first_sample(site, count);
            SampleVariance spread;
            for (std::uint32_t k = 0; k < count; ++k) {
                const Arrival arrival = sampler.sample(site.position, first + k, site.face);
                const float cosine = std::max(dot(arrival.toward, site.normal), 0.0F);
                bake_.soft[s].add(arrival.toward, arrival.lux * (cosine / static_cast<float>(count)), cosine);
                spread.add(luminance(arrival.lux) * cosine);
            }
            bake_.noise[s] = spread.variance_of_mean();
        }
    }

private:
    // Without `soft`, the ray runs from the site itself to the lamp's centre.
    Arrival sample(const SizedLamp& lamp, const Site& site, std::uint32_t number, bool soft) const {
        const Vec2 offset = soft ? on_disc(sample_point(number, 3)) : Vec2{};
        const Vec3 from = site.position + TangentFrame(site.face).along(offset) * site.jitter_radius;
        Arrival arrival = arrival_at(lamp, site.position);
        if (arrival.lux == Vec3{} || dot(arrival.toward, site.normal) <= 0) return {};
        const Vec3 jitter =
            soft ? TangentFrame(arrival.toward).along(on_disc(sample_point(number, 5))) * lamp.radius : Vec3{};
        const Vec3 along = arrival.distance < infinity ? lamp.position + jitter - from : arrival.toward + jitter;
        arrival.lux =
            arrival.lux * bake_.tracer.transmittance(
                              from, normalize(along),
                              arrival.distance < infinity ? length(along) - ray_offset_at(lamp.position) : infinity);
        return arrival;
    }

    bool is_seen(const SizedLamp& lamp, std::size_t viewpoints) const {
        for (std::size_t k = 0; k < viewpoints && viewpoints < sites_.size(); ++k) {
            const std::size_t stratum = sites_.size() / viewpoints;
            const std::uint32_t site =
                sites_[k * sites_.size() / viewpoints + hashed(static_cast<std::uint32_t>(k)) % stratum];
            if (sample(lamp, bake_.sites[site], 0, false).lux != Vec3{}) return true;
        }
        return viewpoints >= sites_.size();
    }

    void add_lamp(const SizedLamp& lamp, bool soft) {
        const std::uint32_t most = soft ? bake_.effort.shadow_rays : 1;
        for (const std::uint32_t s : sites_) {
            const Site& site = bake_.sites[s];
            const Arrival whole = arrival_at(lamp, site.position);
            const float cosine = dot(whole.toward, site.normal);
            if (whole.lux == Vec3{} || cosine <= 0) continue;
            Vec3 sum;
            std::uint32_t lit = 0;
            std::uint32_t count = 0;
            for (; count < most && (count != first_shadow_rays || lit % first_shadow_rays != 0); ++count) {
                const Vec3 lux = sample(lamp, site, count, soft).lux;
                sum = sum + lux;
                lit += lux != Vec3{} ? 1 : 0;
            }
            bake_.sharp[s].add(whole.toward, sum * (cosine / static_cast<float>(count)), cosine);
        }
        update_baseline();
    }

    // The lower quartile, so that a few bright sites do not hide the lamps that light the others.
    void update_baseline() {
        std::array<float, 16> values{};
        for (std::size_t k = 0; k < values.size(); ++k)
            values[k] = luminance(bake_.sharp[sites_[k * sites_.size() / values.size()]].lux);
        const float mean = std::reduce(values.begin(), values.end()) / static_cast<float>(values.size());
        std::ranges::sort(values);
        // Bounces bring at least this share of the mean to sites that no lamp reaches.
        baseline_lux_ = values[values.size() / 4] + 0.1F * mean;
    }

    Bake& bake_;
    std::span<const std::uint32_t> sites_;
    Box bounds_;
    /// About how much light the dimmer sites have so far.
    float baseline_lux_ = 0;
};

}  // namespace

void light_directly(Bake& bake) {
    const float side = texels_per_lamp_cube * bake.draft.lighting.texel_size;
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
    bake.for_each(cubes.size(), 1, 0.12F, [&](std::uint32_t c) {
        CubeLighter lighter(bake, slice_of(order, cubes[c]));
        lighter.add_lamps();
        lighter.add_emitters();
    });
}

}  // namespace leafbin
