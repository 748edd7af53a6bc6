// Bounced light. Following a whole path for each sample would trace the same bounces again and again. Instead,
// *blocks* of a few texels each cast their rays once and remember which blocks those hit. Passing light along those
// links needs no rays, so it is repeated until nothing changes. Each texel then gathers the result with rays of its
// own.
#include <numeric>

#include "compiler/light/gather.h"
#include "compiler/support/buckets.h"
#include "compiler/support/disjoint_sets.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

constexpr std::uint32_t block_side = 4;
// With the texels' own rays, that makes 32. Only light among pure white surfaces lasts so long.
constexpr std::uint32_t max_bounces = 31;
// Bouncing stops when it adds less than this share, on average over the blocks.
constexpr double settled = 0.001;

// A block is the sites of a square of texels that are linked to each other, so it never reaches through a wall.
std::vector<std::uint32_t> block_of_each_site(const Bake& bake, std::uint32_t& count) {
    const auto square_of = [&](const Site& site) {
        const std::uint32_t within = site.pixel - bake.regions[site.region].first_pixel;
        return std::tuple(site.region, within % bake.atlas.page.width / block_side,
                          within / bake.atlas.page.width / block_side);
    };
    DisjointSets sets(bake.sites.size());
    for (std::uint32_t s = 0; s < bake.sites.size(); ++s) {
        for (const std::uint32_t other : std::span(bake.links[s]).first(2)) {
            if (other != none && square_of(bake.sites[s]) == square_of(bake.sites[other])) sets.join(s, other);
        }
    }
    std::vector<std::uint32_t> blocks(bake.sites.size());
    for (std::uint32_t s = 0; s < blocks.size(); ++s) blocks[s] = sets.find(s) == s ? count++ : blocks[sets.find(s)];
    return blocks;
}

struct TexelBlock {
    Vec3 albedo;
    /// The lux from the sky and from the first bounce.
    Vec3 first;
    /// A slice of the list of the blocks that rays hit.
    Slice rays;
};

// Returns the lux on each block.
std::vector<Vec3> pass_light_along(std::span<const TexelBlock> blocks, std::span<const std::uint32_t> hits) {
    std::vector<Vec3> lux(blocks.size());
    // Rays that hit no block lead to one more, which stays dark.
    std::vector<Vec3> leaving(blocks.size() + 1);
    std::vector<float> gains(blocks.size());
    for (std::uint32_t bounce = 0; bounce < max_bounces; ++bounce) {
        for_each_index(blocks.size(), 1024, [&](std::uint32_t p) {
            Vec3 sum;
            for (const std::uint32_t hit : slice_of(hits, blocks[p].rays)) sum = sum + leaving[hit];
            const Vec3 before = std::exchange(lux[p], blocks[p].first + sum / static_cast<float>(blocks[p].rays.count));
            gains[p] = largest(lux[p]) > 0 ? largest(lux[p] - before) / largest(lux[p]) : 0;
        });
        for (std::size_t p = 0; p < blocks.size(); ++p) leaving[p] = product(lux[p], blocks[p].albedo);
        if (std::accumulate(gains.begin(), gains.end(), 0.0) <=
            settled * static_cast<double>(std::ranges::count_if(gains, [](float gain) { return gain > 0; })))
            break;
    }
    return lux;
}

}  // namespace

void solve_bounces(Bake& bake) {
    std::uint32_t count = 0;
    const std::vector<std::uint32_t> block_of = block_of_each_site(bake, count);
    const Buckets<std::uint32_t> members(count, [&](auto add) {
        for (std::uint32_t s = 0; s < block_of.size(); ++s) add(block_of[s], s);
    });
    bake.reflected.resize(bake.sites.size());
    for (std::size_t s = 0; s < bake.sites.size(); ++s)
        bake.reflected[s] = product(bake.sites[s].albedo, bake.sharp[s].lux + bake.soft[s].lux);

    std::vector<TexelBlock> blocks(count);
    std::uint32_t ray_count = 0;
    for (std::uint32_t p = 0; p < count; ++p) {
        const std::size_t size = members[p].size();
        blocks[p].rays = {ray_count, std::min(bake.effort.gather_rays, 64U) * (size > 8 ? 4 : size > 2 ? 2 : 1) / 2};
        ray_count = blocks[p].rays.end();
    }
    std::vector<std::uint32_t> hits(ray_count);
    bake.for_each(count, 64, 0.13F, [&](std::uint32_t p) {
        TexelBlock& block = blocks[p];
        const std::span<const std::uint32_t> own = members[p];
        for (const std::uint32_t s : own)
            block.albedo = block.albedo + bake.sites[s].albedo / static_cast<float>(own.size());
        for (std::uint32_t k = 0; k < block.rays.count; ++k) {
            const Site& site = bake.sites[own[k % own.size()]];
            const GatherSample seen = cast_gather_ray(bake, site, TangentFrame(site.normal), p * 128 + k, 7);
            block.first = block.first + seen.lux / static_cast<float>(block.rays.count);
            hits[block.rays.first + k] = seen.site != none ? block_of[seen.site] : count;
        }
    });
    const std::vector<Vec3> lux = pass_light_along(blocks, hits);
    for (std::size_t s = 0; s < bake.sites.size(); ++s)
        bake.reflected[s] = bake.reflected[s] + product(bake.sites[s].albedo, lux[block_of[s]]);
}

}  // namespace leafbin
