// The final gather, with adaptive sampling. An open wall under the sky needs few rays, and an arcade that is lit by a
// spot of sun needs many. So every site casts a few rays in a first round, and the rest go to where those were
// noisiest.
#include "compiler/light/gather.h"

#include <bit>
#include <numeric>

#include "compiler/light/emitter_sampler.h"

namespace leafbin {
namespace {

// The first round takes one in this many of the rays.
constexpr std::uint32_t first_round_divisor = 4;
// The first round has at least this many rays, since fewer tell little about the variance.
constexpr std::uint32_t least_first_round = 8;
// A site that is due fewer rays than this in the second round casts none.
constexpr double least_second_round = 4;
// In the second round, no site is due more than this many times the average.
constexpr std::uint32_t most_over_average = 4;
// Light below this share of the level's mean is too dim for its noise to show.
constexpr double dimmest = 1.0 / 500;
// A chart with fewer texels than this gives the denoiser little to average over.
constexpr std::uint32_t small_chart_texels = 32;
// Keeps the mean noise above zero in a level that has none, so that it can be divided by.
constexpr double least_total_noise = 1e-30;

// The Monte Carlo estimate of one site's gathered light.
struct GatherEstimate {
    Irradiance sum;
    SampleVariance variance;
    std::uint32_t rays = 0;

    void cast(const Bake& bake, const Site& site, std::uint32_t count, std::uint32_t seed) {
        const TangentFrame frame(site.normal);
        const std::uint32_t first = bake.first_sample(site, count);
        for (std::uint32_t k = 0; k < count; ++k) {
            const GatherSample sample = cast_gather_ray(bake, site, frame, first + k, seed);
            sum.add(sample.direction, sample.lux, dot(sample.direction, site.normal));
            variance.add(luminance(sample.lux));
        }
        rays += count;
    }

    Irradiance mean() const {
        assert(rays > 0);
        return sum * (1 / static_cast<float>(rays));
    }
};

// A site with few neighbours gains little from the denoiser, so it casts this many times the rays: four if it has no
// links, and two if it is on the border of a small chart.
std::uint32_t ray_multiplier_of(const Bake& bake, std::uint32_t site) {
    const SiteLinks& links = bake.links[site];
    const auto lacking = std::ranges::count(links, none);
    if (lacking == std::ssize(links)) return 4;
    const Chart& chart = *bake.regions[bake.sites[site].region].chart;
    return lacking > 0 && chart.width * chart.height < small_chart_texels ? 2 : 1;
}

// For each site, the standard deviation of one ray as a share of the site's light. Sharing out rays in proportion to
// that gives the least total squared relative error (Neyman allocation).
std::vector<float> relative_noise_of(Bake& bake, std::span<const GatherEstimate> estimates) {
    std::vector<float> variance(estimates.size());
    std::vector<float> light(estimates.size());
    for (std::size_t s = 0; s < estimates.size(); ++s) {
        variance[s] = estimates[s].variance.variance_of_mean() * static_cast<float>(estimates[s].rays);
        light[s] = luminance(estimates[s].mean().lux + bake.soft[s].lux + bake.sharp[s].lux);
    }
    const auto floor = static_cast<float>(dimmest * std::accumulate(light.begin(), light.end(), 0.0) /
                                          static_cast<double>(light.size()));
    blur_along_links(bake, variance);
    blur_along_links(bake, light);
    std::vector<float> noise = std::move(variance);
    for (std::uint32_t s = 0; s < noise.size(); ++s) {
        const auto multiplier = static_cast<float>(ray_multiplier_of(bake, s));
        noise[s] = light[s] > 0 ? std::sqrt(noise[s]) / (light[s] + floor) * multiplier : 0;
    }
    // Where a site's own rays happened to find a bright spot, its neighbours need more rays as much as it does.
    blur_along_links(bake, noise);
    return noise;
}

}  // namespace

GatherSample cast_gather_ray(const Bake& bake, const Site& site, const TangentFrame& frame, std::uint32_t number,
                             std::uint32_t seed) {
    assert(bake.has_reflected_light());
    Vec3 direction = frame.cosine_weighted(sample_point(number, seed));
    // The shading normal leans from the geometric one, so a direction can be below the triangle. It is mirrored then.
    direction = direction - site.face * (2 * std::min(dot(direction, site.face), 0.0F));
    const std::optional<TracedHit> hit = bake.tracer.nearest(site.position, direction, number + hashed(seed));
    if (!hit) return {.direction = direction, .lux = bake.sources.sky_toward(direction) * pi};
    const std::uint32_t there = bake.site_seen(*hit, site.position, direction);
    const Vec3 reflected = there != none ? bake.reflected[there] : Vec3{};
    return {.direction = direction, .lux = weighted_emission_at(bake, *hit) * pi + reflected, .site = there};
}

void gather_soft_light(Bake& bake) {
    assert(bake.has_links() && bake.has_reflected_light());
    assert(bake.soft_holds == SoftLight::emitters_only);
    const std::uint32_t average = bake.effort.gather_rays;
    const std::uint32_t first_round = std::max(average / first_round_divisor, least_first_round);
    // The second round gets the difference, which is unsigned.
    assert(first_round <= average);
    std::vector<GatherEstimate> estimates(bake.sites.size());
    bake.for_each(estimates.size(), 256, time_share::first_gather, [&](std::uint32_t s) {
        estimates[s].cast(bake, bake.sites[s], first_round * ray_multiplier_of(bake, s), sample_seed::first_gather);
    });

    const std::vector<float> noise = relative_noise_of(bake, estimates);
    const double mean_noise =
        std::accumulate(noise.begin(), noise.end(), least_total_noise) / static_cast<double>(noise.size());
    bake.for_each(estimates.size(), 256, time_share::second_gather, [&](std::uint32_t s) {
        // A count must be a power of two. Multiplying by the root of 2 makes bit_floor() round to the nearest one.
        const double wanted =
            std::min<double>(noise[s] / mean_noise, most_over_average) * (average - first_round) * std::numbers::sqrt2;
        if (wanted >= least_second_round) {
            const std::uint32_t count = std::bit_floor(static_cast<std::uint32_t>(wanted));
            estimates[s].cast(bake, bake.sites[s], count, sample_seed::second_gather);
        }
        bake.soft[s] = bake.soft[s] + estimates[s].mean();
        bake.noise[s] += estimates[s].variance.variance_of_mean();
    });
    bake.soft_holds = SoftLight::gathered;
}

}  // namespace leafbin
