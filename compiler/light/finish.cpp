// Turns the light at the sites into lightmaps that look right under bilinear filtering.
#include <cstring>

#include "compiler/light/bake.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Two texels with a wall between them are in different spaces, as inside and out, if one has this many times the light.
constexpr float contrast_across_walls = 6;
constexpr int stitching_passes = 6;

struct Texel {
    Irradiance light;
    /// How bright its surroundings are, or -1 if it has no value yet. The sun's shadows count for little in this.
    float ambient = -1;
};

class RegionFiller {
public:
    RegionFiller(const Bake& bake, const Region& region, std::span<Texel> texels)
        : bake_(bake), region_(region), texels_(texels) {}

    void run() {
        std::vector<std::uint32_t> empty;
        for (std::uint32_t y = 0; y < region_.chart->height; ++y) {
            for (std::uint32_t x = 0; x < region_.chart->width; ++x) {
                const std::uint32_t pixel = region_.first_pixel + y * bake_.atlas.page.width + x;
                if (bake_.site_at[pixel] != none) texels_[pixel] = value_without_leak(bake_.site_at[pixel]);
                if (texels_[pixel].ambient < 0) empty.push_back(pixel);
            }
        }
        spread_into(std::move(empty));
    }

private:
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
        return {bake_.sharp[site] + bake_.soft[site], luminance(bake_.soft[site].lux + bake_.sharp[site].lux * 0.1F)};
    }

    // A wall that is thinner than a texel has texels on each side that show on the other. A little extra shade at its
    // foot outside is far less noticeable than daylight inside, so both get the darker value.
    Texel value_without_leak(std::uint32_t site) const {
        Texel value = value_of(site);
        if (bake_.sites[site].is_enclosed) return value_of_enclosed(site);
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

    // The dark of a void must not show beside the prop that it is in. Returns an empty texel, to be filled from those
    // outside.
    Texel value_of_enclosed(std::uint32_t site) const {
        bool is_hidden = false;
        for_neighbours(bake_.sites[site].pixel, [&](std::uint32_t pixel) {
            const std::uint32_t other = bake_.site_at[pixel];
            is_hidden = is_hidden || (other != none && !bake_.sites[other].is_enclosed &&
                                      !bake_.are_in_sight(bake_.sites[site], bake_.sites[other].position));
        });
        return is_hidden ? Texel{} : value_of(site);
    }

    // Neighbours in a void count only if there are no others.
    Texel mean_of_neighbours(std::uint32_t pixel) const {
        const auto rank = [&](std::uint32_t at) {
            const bool is_enclosed = bake_.site_at[at] != none && bake_.sites[bake_.site_at[at]].is_enclosed;
            return std::pair(texels_[at].ambient < 0 ? 2 : is_enclosed ? 1 : 0, texels_[at].ambient);
        };
        std::pair darkest(2, 0.0F);
        for_neighbours(pixel, [&](std::uint32_t other) { darkest = std::min(darkest, rank(other)); });
        if (darkest.first == 2) return {};
        Texel sum{{}, 0};
        float count = 0;
        for_neighbours(pixel, [&](std::uint32_t other) {
            if (rank(other) > std::pair(darkest.first, darkest.second * contrast_across_walls)) return;
            sum = {sum.light + texels_[other].light, sum.ambient + texels_[other].ambient};
            ++count;
        });
        return {sum.light * (1 / count), sum.ambient / count};
    }

    // Simplified triangles can cut across any part of the rectangle, so all of it is filled, a ring at a time.
    void spread_into(std::vector<std::uint32_t> ring) {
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
                    if (texels_[other].ambient < 0) ring.push_back(other);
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

// Moves the texels on both sides of a seam until filtering gives one value there, by the least change in proportion to
// their light. So a texel that is dark stays dark, whatever is beside it.
void stitch(const Atlas& atlas, const Seam& seam, std::span<Texel> texels) {
    const std::array sides{atlas.footprint_at(seam[0]), atlas.footprint_at(seam[1])};
    for (std::size_t c = 0; c < 3; ++c) {
        float difference = 0;
        float give = 0;
        for (std::size_t side = 0; side < 2; ++side) {
            for (const auto& [pixel, weight] : sides[side]) {
                difference += (side == 0 ? weight : -weight) * texels[pixel].light.lux[c];
                give += weight * weight * texels[pixel].light.lux[c];
            }
        }
        const float step = give > 0 ? std::clamp(0.5F * difference / give, -0.2F, 0.2F) : 0;
        for (std::size_t side = 0; side < 2; ++side) {
            for (const auto& [pixel, weight] : sides[side])
                texels[pixel].light.lux[c] *= 1 + (side == 0 ? -weight : weight) * step;
        }
    }
}

// It goes by the geometric mean of the light, as a camera does. Surfaces that are all but black are left out, since
// nobody is meant to look at those.
float exposure_for(const Bake& bake) {
    double mean = 0;
    const auto lux_at = [&](std::size_t site) { return luminance(bake.sharp[site].lux + bake.soft[site].lux); };
    for (std::size_t s = 0; s < bake.sites.size(); ++s) mean += lux_at(s) / static_cast<double>(bake.sites.size());
    double stops = 0;
    double count = 0;
    for (std::size_t s = 0; s < bake.sites.size(); ++s) {
        if (lux_at(s) <= mean / 200 || bake.regions[bake.sites[s].region].chart->is_one_texel()) continue;
        stops += std::log2(lux_at(s));
        ++count;
    }
    return count > 0 ? static_cast<float>(std::exp2(-std::clamp(stops / count, -40.0, 40.0))) : 1;
}

void encode(std::span<const Texel> texels, Lighting& lighting) {
    float brightest = 1e-20F;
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
    std::vector<Texel> texels(bake.atlas.pixel_count());
    bake.for_each(bake.regions.size(), 16, 0.02F,
                  [&](std::uint32_t r) { RegionFiller(bake, bake.regions[r], texels).run(); });
    for (int pass = 0; pass < stitching_passes; ++pass) {
        for (const Seam& seam : bake.seams) stitch(bake.atlas, seam, texels);
    }
    lighting.exposure = exposure_for(bake);
    encode(texels, lighting);
}

}  // namespace leafbin
