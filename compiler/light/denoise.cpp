// Filters the soft light by anisotropic diffusion along the links between sites, guided by the variance. The light so
// stays on its own surface, crosses seams, and keeps its total. An edge-stopping weight nearly closes a link whose ends
// differ by more than noise would explain, which keeps the shade in corners and under props.
#include "compiler/light/bake.h"

namespace leafbin {
namespace {

// Each pass moves this share of the difference between two sites along an open link.
constexpr float flow = 0.2F;
static_assert(flow * std::tuple_size_v<SiteLinks> < 1,
              "a site must keep some of its own value, or diffusion oscillates");
// A difference of this many standard deviations halves the flow.
constexpr float tolerance = 3;
// Stands in for the ratio of a difference to the noise where there is no noise at all. It closes the link.
constexpr float excess_without_noise = 1e9F;
// The number of passes of blur_along_links().
constexpr std::uint32_t blur_passes = 10;

// One pass of diffusion. weight_of(a, b) says how open a link is, from 0 to 1. Only symmetric weights keep the total of
// the values.
template <class Value, class Weight>
void diffuse(Bake& bake, std::vector<Value>& values, std::vector<Value>& scratch, float share, Weight weight_of) {
    assert(values.size() == bake.links.size() && scratch.size() == values.size());
    bake.for_each(values.size(), 4096, share, [&](std::uint32_t s) {
        Value sum{};
        float kept = 1;
        for (const std::uint32_t other : bake.links[s]) {
            if (other == none) continue;
            const float weight = flow * weight_of(s, other);
            sum = sum + values[other] * weight;
            kept -= weight;
        }
        scratch[s] = sum + values[s] * kept;
    });
    values.swap(scratch);
}

float wide_open(std::uint32_t /*site*/, std::uint32_t /*other*/) {
    return 1;
}

// The edge-stopping weight of a link. A squared difference of `allowed` times the variance halves it, and it also falls
// with the angle between the normals.
float edge_stopping_weight(const Bake& bake, std::uint32_t a, std::uint32_t b, float allowed) {
    const float difference = luminance(bake.soft[a].lux - bake.soft[b].lux);
    const float expected = allowed * (bake.noise[a] + bake.noise[b]);
    const float excess = expected > 0 ? difference * difference / expected : excess_without_noise;
    const float alike = std::max(dot(bake.sites[a].normal, bake.sites[b].normal), 0.0F);
    return alike * alike * alike * alike / (1 + excess * excess);
}

}  // namespace

void blur_along_links(Bake& bake, std::vector<float>& values) {
    std::vector<float> spare(values.size());
    for (std::uint32_t pass = 0; pass < blur_passes; ++pass)
        diffuse(bake, values, spare, time_share::negligible, wide_open);
}

void denoise(Bake& bake) {
    assert(bake.soft_holds == SoftLight::gathered);
    // Light that leaves a site along a link must arrive at the other end, or the filter would change the total.
    assert(bake.has_links() && bake.are_links_mutual());
    // One site's estimate of its variance is itself noisy, so it is raised to the mean of its neighbourhood. It is
    // never lowered, because the difference that one very bright ray makes would then be kept as an edge.
    std::vector<float> spare_noise = bake.noise;
    blur_along_links(bake, spare_noise);
    for (std::size_t s = 0; s < spare_noise.size(); ++s) bake.noise[s] = std::max(bake.noise[s], spare_noise[s]);
    std::vector<Irradiance> spare(bake.sites.size());
    for (std::uint32_t pass = 0; pass < bake.effort.filter_passes; ++pass) {
        // The differences that noise leaves between neighbours shrink with each pass.
        const float allowed = tolerance * tolerance / static_cast<float>((pass + 1) * (pass + 1));
        diffuse(bake, bake.soft, spare, time_share::denoising / static_cast<float>(bake.effort.filter_passes),
                [&](std::uint32_t a, std::uint32_t b) { return edge_stopping_weight(bake, a, b, allowed); });
        diffuse(bake, bake.noise, spare_noise, time_share::negligible, wide_open);
    }
    bake.soft_holds = SoftLight::filtered;
}

}  // namespace leafbin
