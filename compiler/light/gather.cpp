// An open wall under the sky needs few rays, and an arcade that is lit by a block of sun needs many. So every site
// casts a few, and the rest go to where those were noisiest.
#include "compiler/light/gather.h"

#include <bit>
#include <numeric>

#include "compiler/light/emitter_sampler.h"

namespace leafbin {
namespace {

// The first round takes one in this many of the rays.
constexpr std::uint32_t first_round_divisor = 4;
// No site gets more than this many times the average.
constexpr std::uint32_t most_over_average = 4;
// Light below this share of the level's mean is too dim for its noise to show.
constexpr double dimmest = 1.0 / 500;

struct GatherEstimate {
    Irradiance sum;
    SampleVariance spread;
    std::uint32_t rays = 0;

    void cast(const Bake& bake, const Site& site, std::uint32_t count, std::uint32_t seed) {
        const TangentFrame frame(site.normal);
        const std::uint32_t first = bake.first_sample(site, count);
        for (std::uint32_t k = 0; k < count; ++k) {
            const GatherSample seen = cast_gather_ray(bake, site, frame, first + k, seed);
            sum.add(seen.direction, seen.lux, dot(seen.direction, site.normal));
            spread.add(luminance(seen.lux));
        }
        rays += count;
    }

    Irradiance mean() const { return sum * (1 / static_cast<float>(rays)); }
};

// A site of a small chart has few neighbours to be filtered with.
std::uint32_t ray_multiplier_of(const Bake& bake, std::uint32_t site) {
    const auto lacking = std::ranges::count(bake.links[site], none);
    const Chart& chart = *bake.regions[bake.sites[site].region].chart;
    return lacking == 4 ? 4 : lacking > 0 && chart.width * chart.height < 32 ? 2 : 1;
}

// The sum of the errors is least if rays are in proportion to each site's noise, as a share of its light.
std::vector<float> relative_noise_of(Bake& bake, std::span<const GatherEstimate> estimates) {
    std::vector<float> needs(estimates.size());
    std::vector<float> light(estimates.size());
    for (std::size_t s = 0; s < needs.size(); ++s) {
        needs[s] = estimates[s].spread.variance_of_mean() * static_cast<float>(estimates[s].rays);
        light[s] = luminance(estimates[s].mean().lux + bake.soft[s].lux + bake.sharp[s].lux);
    }
    const auto floor = static_cast<float>(dimmest * std::accumulate(light.begin(), light.end(), 0.0) /
                                          static_cast<double>(light.size()));
    blur_along_links(bake, needs);
    blur_along_links(bake, light);
    for (std::uint32_t s = 0; s < needs.size(); ++s)
        needs[s] = light[s] > 0
                       ? std::sqrt(needs[s]) / (light[s] + floor) * static_cast<float>(ray_multiplier_of(bake, s))
                       : 0;
    // Where a site's own rays happened to find a bright spot, its neighbours need more rays as much as it does.
    blur_along_links(bake, needs);
    return needs;
}

}  // namespace

GatherSample cast_gather_ray(const Bake& bake, const Site& site, const TangentFrame& frame, std::uint32_t number,
                             std::uint32_t seed) {
    Vec3 direction = frame.cosine_weighted(sample_point(number, seed));
    // The vertices' normal leans, so some directions are below the triangle. Those are mirrored in it.
    direction = direction - site.face * (2 * std::min(dot(direction, site.face), 0.0F));
    const std::optional<TracedHit> hit = bake.tracer.nearest(site.position, direction, number + hashed(seed));
    if (!hit) return {direction, bake.sources.sky_toward(direction) * pi};
    const std::uint32_t there = bake.site_seen(*hit, site.position, direction);
    return {direction, weighted_emission_at(bake, *hit) * pi + (there != none ? bake.reflected[there] : Vec3{}), there};
}

void gather_soft_light(Bake& bake) {
    const std::uint32_t average = bake.effort.gather_rays;
    const std::uint32_t first_round = std::max(average / first_round_divisor, 8U);
    std::vector<GatherEstimate> estimates(bake.sites.size());
    bake.for_each(estimates.size(), 256, 0.14F, [&](std::uint32_t s) {
        estimates[s].cast(bake, bake.sites[s], first_round * ray_multiplier_of(bake, s), 17);
    });

    const std::vector<float> needs = relative_noise_of(bake, estimates);
    const double mean_need = std::accumulate(needs.begin(), needs.end(), 1e-30) / static_cast<double>(needs.size());
    bake.for_each(estimates.size(), 256, 0.34F, [&](std::uint32_t s) {
        // Counts are powers of two, so that the samples of neighbours fit together. The factor rounds to the nearest.
        const double wanted =
            std::min<double>(needs[s] / mean_need, most_over_average) * (average - first_round) * std::numbers::sqrt2;
        if (wanted >= 4) estimates[s].cast(bake, bake.sites[s], std::bit_floor(static_cast<std::uint32_t>(wanted)), 19);
        bake.soft[s] = bake.soft[s] + estimates[s].mean();
        bake.noise[s] += estimates[s].spread.variance_of_mean();
    });
}

}  // namespace leafbin
