// What several steps of a bake share: parallel loops that report progress, and finding the site that a ray sees.
#include "compiler/light/bake.h"

#include <bit>

#include "compiler/light/sampling.h"
#include "compiler/support/parallel.h"

namespace leafbin {

bool Bake::are_links_mutual() const {
    for (std::uint32_t s = 0; s < links.size(); ++s) {
        for (const std::uint32_t other : links[s]) {
            if (other != none && std::ranges::count(links[other], s) != 1) return false;
        }
    }
    return true;
}

// The progress callback must be called from the thread that called compile(), so the loop runs in slices and reports
// between them.
void Bake::for_each(std::size_t count, std::size_t block, float share, const std::function<void(std::uint32_t)>& work) {
    constexpr float reports_per_bake = 200;
    // Threads wait for each other at the end of a slice, so a slice has enough blocks to keep them all busy.
    constexpr std::size_t least_blocks = 256;
    const float reports = share * reports_per_bake + 1;
    const std::size_t slice =
        std::max(static_cast<std::size_t>(static_cast<float>(count) / reports) + 1, block * least_blocks);
    for (std::size_t first = 0; first < count; first += slice) {
        const std::size_t size = std::min(slice, count - first);
        for_each_index(size, block, [&](std::uint32_t k) { work(static_cast<std::uint32_t>(first) + k); });
        context.progress(
            std::min(share_done + share * static_cast<float>(first + size) / static_cast<float>(count), 1.0F));
    }
    share_done += share;
}

std::uint32_t Bake::first_sample(const Site& site, std::uint32_t count) const {
    static_assert(max_lightmap_size <= 1U << z_order_bits, "two texels of one lightmap would get the same samples");
    assert(std::has_single_bit(count));
    return z_order(site.pixel % atlas.page.width, site.pixel / atlas.page.width) * count;
}

bool Bake::are_in_sight(const Site& site, Vec3 other) const {
    if (!tracer.has_wall_between(site.position, other)) return true;
    // The height of the detour, as a share of the distance.
    constexpr float detour_height = 0.25F;
    const Vec3 above = (site.position + other) / 2 + site.face * (detour_height * length(other - site.position));
    return !tracer.has_wall_between(site.position, above) && !tracer.has_wall_between(above, other);
}

std::uint32_t Bake::site_seen(const TracedHit& hit, Vec3 from, Vec3 along) const {
    if (is_unlit_back(hit)) return none;
    const Vec3 place = atlas.place_of(hit.body, hit, hit.is_back);
    const std::uint32_t nearest = site_at[atlas.pixel_at(place)];
    if (nearest != none && !are_near_wall[nearest]) return nearest;
    // The nearest texel could be on the other side of a thin wall, whose light must not leak through. So this takes the
    // nearest of the four texels around the hit whose site can see a point just short of the hit.
    constexpr float offsets_short_of_hit = 3;
    const Vec3 point = from + along * hit.distance;
    const Vec3 before = point - along * std::min(offsets_short_of_hit * ray_offset_at(point), hit.distance);
    auto footprint = atlas.footprint_at(place);
    std::ranges::sort(footprint, std::greater(),
                      [](const auto& entry) { return std::pair(entry.second, entry.first); });
    for (const auto& [pixel, weight] : footprint) {
        const std::uint32_t site = site_at[pixel];
        if (weight > 0 && site != none && are_in_sight(sites[site], before)) return site;
    }
    return none;
}

}  // namespace leafbin
