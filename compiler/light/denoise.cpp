// Filters the soft light by letting it flow along the links between sites. It so stays on its own surface, crosses
// seams, and keeps its total. A link is nearly closed where the two ends differ by more than noise would explain, which
// keeps the shade in corners and under props.
#include "compiler/light/bake.h"

namespace leafbin {
namespace {

// Each pass moves this share of a difference. With four links, more would overshoot.
constexpr float flow = 0.2F;
// A difference of this many standard deviations halves the flow.
constexpr float tolerance = 3;
constexpr std::uint32_t blur_passes = 10;

template <class Value, class Weight>
void diffuse(Bake& bake, std::vector<Value>& values, std::vector<Value>& scratch, float share, Weight weight_of) {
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

}  // namespace

void blur_along_links(Bake& bake, std::vector<float>& values) {
    std::vector<float> spare(values.size());
    for (std::uint32_t pass = 0; pass < blur_passes; ++pass) diffuse(bake, values, spare, 0, wide_open);
}

void denoise(Bake& bake) {
    // One site's estimate of its noise is itself noisy, so it takes in its neighbours'. It keeps its own too, because a
    // single very bright ray must be known for what it is.
    std::vector<float> spare_noise = bake.noise;
    blur_along_links(bake, spare_noise);
    for (std::size_t s = 0; s < spare_noise.size(); ++s) bake.noise[s] = std::max(bake.noise[s], spare_noise[s]);
    std::vector<Irradiance> spare(bake.sites.size());
    for (std::uint32_t pass = 0; pass < bake.effort.filter_passes; ++pass) {
        // The differences that noise leaves between neighbours shrink with each pass.
        const float allowed = tolerance * tolerance / static_cast<float>((pass + 1) * (pass + 1));
        diffuse(bake, bake.soft, spare, 0.03F / static_cast<float>(bake.effort.filter_passes),
                [&](std::uint32_t a, std::uint32_t b) {
                    const float difference = luminance(bake.soft[a].lux - bake.soft[b].lux);
                    const float expected = allowed * (bake.noise[a] + bake.noise[b]);
                    const float excess = expected > 0 ? difference * difference / expected : 1e9F;
                    const float alike = std::max(dot(bake.sites[a].normal, bake.sites[b].normal), 0.0F);
                    return alike * alike * alike * alike / (1 + excess * excess);
                });
        diffuse(bake, bake.noise, spare_noise, 0, wide_open);
    }
}

}  // namespace leafbin
