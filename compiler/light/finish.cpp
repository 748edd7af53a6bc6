// Turns the light at the sites into lightmaps that look right under bilinear filtering: it stops leaks through thin
// walls, dilates each chart into its empty texels, stitches the seams, and encodes the result.
#include <cstring>

#include "compiler/light/bake.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Two texels with a wall between them are in different spaces, as inside and out, if one has this many times the light.
constexpr float contrast_across_walls = 6;
// The share of the sharp light that counts toward Texel::ambient. It is small, so that the edge of a sun's shadow is
// not mistaken for the border of another space.
constexpr float ambient_share_of_sharp = 0.1F;
// The number of times that every seam is stitched. Seams share texels, so mending one disturbs the next.
constexpr int stitching_passes = 6;
// One stitch closes this share of the difference across its seam.
constexpr float stitch_relaxation = 0.5F;
// One stitch changes a texel by at most this share of its light.
constexpr float max_stitch_step = 0.2F;
static_assert(max_stitch_step < 1, "a stitch must not make light negative");

struct Texel {
    Irradiance light;
    /// How bright the texel's surroundings are, in lux, or -1 if it has no value yet.
    float ambient = -1;

    bool is_empty() const { return ambient < 0; }
};

// Gives every texel of one region a value, and writes to no others, so regions can be filled in parallel.
class RegionFiller {
public:
    RegionFiller(const Bake& bake, const Region& region, std::span<Texel> texels)
        : bake_(bake), region_(region), texels_(texels) {
        // The rectangle must not run off the side or the bottom of its page.
        assert(region.first_pixel % bake.atlas.page.width + region.chart->width <= bake.atlas.page.width);
        assert(region.first_pixel / bake.atlas.page.width % bake.atlas.page.height + region.chart->height <=
               bake.atlas.page.height);
    }

    void run() {
        std::vector<std::uint32_t> empty;
        for (std::uint32_t y = 0; y < region_.chart->height; ++y) {
            for (std::uint32_t x = 0; x < region_.chart->width; ++x) {
                const std::uint32_t pixel = region_.first_pixel + y * bake_.atlas.page.width + x;
                if (bake_.site_at[pixel] != none) texels_[pixel] = value_without_leak(bake_.site_at[pixel]);
                if (texels_[pixel].is_empty()) empty.push_back(pixel);
            }
        }
        dilate_into(std::move(empty));
    }

private:
    // Calls visit(pixel) for the 3x3 texels around one, itself included, that are within the region.
    template <class Visit>
    void for_neighbours(std::uint32_t pixel, Visit visit) const {
        const std::uint32_t stride = bake_.atlas.page.width;
        const std::uint32_t x = (pixel - region_.first_pixel) % stride;
        const std::uint32_t y = (pixel - region_.first_pixel) / stride;
        for (std::uint32_t v = std::max(y, 1U) - 1; v <= std::min(y + 1, region_.chart->height - 1); ++v) {
            for (std::uint32_t u = std::max(x, 1U) - 1; u <= std::min(x + 1, region_.chart->width - 1); ++u)
                visit(region_.first_pixel + v * stride + u);
        }
    }

    Texel value_of(std::uint32_t site) const {
        return {.light = bake_.sharp[site] + bake_.soft[site],
                .ambient = luminance(bake_.soft[site].lux + bake_.sharp[site].lux * ambient_share_of_sharp)};
    }

    // A wall that is thinner than a texel has texels on each side that show on the other. A little extra shade at its
    // foot outside is far less noticeable than daylight inside, so both get the darker value.
    // The rule guesses: it does not test whether a texel really shows on the far side, so it also darkens the ground
    // beside thicker walls, where the shade can be nearly black.
    Texel value_without_leak(std::uint32_t site) const {
        if (bake_.sites[site].is_enclosed) return value_of_enclosed(site);
        Texel value = value_of(site);
        float darkest = value.ambient / contrast_across_walls;
        for_neighbours(bake_.sites[site].pixel, [&](std::uint32_t pixel) {
            const std::uint32_t other = bake_.site_at[pixel];
            if (other == none || bake_.sites[other].is_enclosed || value_of(other).ambient >= darkest ||
                bake_.are_in_sight(bake_.sites[site], bake_.sites[other].position))
                return;
            value = value_of(other);
            darkest = value.ambient;
        });
        return value;
    }

    // The darkness inside a prop must not leak onto the surface beside it. So an enclosed site that a wall separates
    // from an open neighbour gives an empty texel, which dilation fills from outside.
    Texel value_of_enclosed(std::uint32_t site) const {
        bool is_hidden = false;
        for_neighbours(bake_.sites[site].pixel, [&](std::uint32_t pixel) {
            const std::uint32_t other = bake_.site_at[pixel];
            is_hidden = is_hidden || (other != none && !bake_.sites[other].is_enclosed &&
                                      !bake_.are_in_sight(bake_.sites[site], bake_.sites[other].position));
        });
        return is_hidden ? Texel{} : value_of(site);
    }

    // Where a texel's value comes from, in the order in which dilation prefers them.
    enum class Origin : std::uint8_t { open, enclosed, empty };

    Origin origin_of(std::uint32_t pixel) const {
        if (texels_[pixel].is_empty()) return Origin::empty;
        const std::uint32_t site = bake_.site_at[pixel];
        return site != none && bake_.sites[site].is_enclosed ? Origin::enclosed : Origin::open;
    }

    // The value for an empty texel, or an empty one if no neighbour has a value. Enclosed neighbours count only if
    // there are no others. Neighbours that are far brighter than the darkest may be beyond a wall, and never count.
    Texel mean_of_neighbours(std::uint32_t pixel) const {
        const auto rank = [&](std::uint32_t at) { return std::pair(origin_of(at), texels_[at].ambient); };
        std::pair darkest(Origin::empty, 0.0F);
        for_neighbours(pixel, [&](std::uint32_t other) { darkest = std::min(darkest, rank(other)); });
        if (darkest.first == Origin::empty) return {};
        Texel sum{.ambient = 0};
        float count = 0;
        for_neighbours(pixel, [&](std::uint32_t other) {
            if (rank(other) > std::pair(darkest.first, darkest.second * contrast_across_walls)) return;
            sum.light = sum.light + texels_[other].light;
            sum.ambient += texels_[other].ambient;
            ++count;
        });
        assert(count > 0 && "the darkest neighbour always counts");
        return {.light = sum.light * (1 / count), .ambient = sum.ambient / count};
    }

    // Dilation. Simplified triangles can cut across any part of the rectangle, so all of it is filled, ring by ring.
    void dilate_into(std::vector<std::uint32_t> ring) {
        std::vector<std::pair<std::uint32_t, Texel>> filled;
        while (!ring.empty()) {
            filled.clear();
            for (const std::uint32_t pixel : ring) {
                if (const Texel mean = mean_of_neighbours(pixel); mean.ambient >= 0) filled.emplace_back(pixel, mean);
            }
            for (const auto& [pixel, value] : filled) texels_[pixel] = value;
            ring.clear();
            for (const auto& entry : filled) {
                for_neighbours(entry.first, [&](std::uint32_t other) {
                    if (texels_[other].is_empty()) ring.push_back(other);
                });
            }
            std::ranges::sort(ring);
            ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
        }
    }

    const Bake& bake_;
    const Region& region_;
    std::span<Texel> texels_;
};

// One step of seam stitching. It moves the texels on both sides of a seam toward giving one value there under bilinear
// filtering, by the least-squares change relative to their light. So a texel that is dark stays dark, whatever is
// beside it.
void stitch(const Atlas& atlas, const Seam& seam, std::span<Texel> texels) {
    const std::array sides{atlas.footprint_at(seam[0]), atlas.footprint_at(seam[1])};
    for (std::size_t c = 0; c < 3; ++c) {
        float difference = 0;
        // How much the difference shrinks for a step of 1.
        float sensitivity = 0;
        for (std::size_t side = 0; side < 2; ++side) {
            for (const auto& [pixel, weight] : sides[side]) {
                difference += (side == 0 ? weight : -weight) * texels[pixel].light.lux[c];
                sensitivity += weight * weight * texels[pixel].light.lux[c];
            }
        }
        const float step = sensitivity > 0 ? std::clamp(stitch_relaxation * difference / sensitivity, -max_stitch_step,
                                                        max_stitch_step)
                                           : 0;
        for (std::size_t side = 0; side < 2; ++side) {
            for (const auto& [pixel, weight] : sides[side])
                texels[pixel].light.lux[c] *= 1 + (side == 0 ? -weight : weight) * step;
        }
    }
}

// The exposure is one over the geometric mean (the log-average) of the sites' light.
float exposure_for(const Bake& bake) {
    // A site is left out if the mean is this many times its light, since nobody is meant to look at such a place.
    constexpr double darkest_divisor = 200;
    // A limit, in stops, that keeps the exposure well within the range of a float.
    constexpr double max_stops = 40;
    double mean = 0;
    const auto lux_at = [&](std::size_t site) { return luminance(bake.sharp[site].lux + bake.soft[site].lux); };
    for (std::size_t s = 0; s < bake.sites.size(); ++s) mean += lux_at(s) / static_cast<double>(bake.sites.size());
    double stops = 0;
    double count = 0;
    for (std::size_t s = 0; s < bake.sites.size(); ++s) {
        if (lux_at(s) <= mean / darkest_divisor || bake.regions[bake.sites[s].region].chart->is_one_texel()) continue;
        stops += std::log2(lux_at(s));
        ++count;
    }
    return count > 0 ? static_cast<float>(std::exp2(-std::clamp(stops / count, -max_stops, max_stops))) : 1;
}

// Stores the irradiance as RGB9E5, scaled so that the brightest texel is the format's largest value, and the direction
// as RGBA8.
void encode(std::span<const Texel> texels, Lighting& lighting) {
    // store_atlas() must have made the pages.
    assert(!lighting.lightmaps.empty());
    assert(texels.size() == std::size_t{lighting.width} * lighting.height * lighting.lightmaps.size());
    // Keeps the scale above zero in a level that is wholly dark.
    constexpr float least_brightest = 1e-20F;
    float brightest = least_brightest;
    for (const Texel& texel : texels) brightest = std::max(brightest, largest(texel.light.lux));
    lighting.lux_per_unit = brightest / largest_rgb9e5;
    const std::size_t size = texels.size() / lighting.lightmaps.size();
    for (std::size_t page = 0; page < lighting.lightmaps.size(); ++page) {
        DraftLightmap& map = lighting.lightmaps[page];
        map.irradiance.resize(4 * size);
        map.direction.resize(4 * size);
        for_each_index(size, 16384, [&](std::size_t at) {
            const Irradiance& light = texels[page * size + at].light;
            const Vec3 toward = light.flux > 0 ? light.toward / light.flux : Vec3{};
            const std::uint32_t lux = encode_rgb9e5(light.lux / lighting.lux_per_unit);
            const Rgba8 direction{to_byte(toward.x / 2 + 0.5F), to_byte(toward.y / 2 + 0.5F),
                                  to_byte(toward.z / 2 + 0.5F), 255};
            std::memcpy(&map.irradiance[4 * at], &lux, 4);
            std::memcpy(&map.direction[4 * at], &direction, 4);
        });
    }
}

}  // namespace

void finish_lightmaps(Bake& bake, Lighting& lighting) {
    assert(bake.soft_holds == SoftLight::filtered);
    std::vector<Texel> texels(bake.atlas.pixel_count());
    bake.for_each(bake.regions.size(), 16, time_share::filling,
                  [&](std::uint32_t r) { RegionFiller(bake, bake.regions[r], texels).run(); });
    for (int pass = 0; pass < stitching_passes; ++pass) {
        for (const Seam& seam : bake.seams) stitch(bake.atlas, seam, texels);
    }
    lighting.exposure = exposure_for(bake);
    encode(texels, lighting);
}

}  // namespace leafbin
