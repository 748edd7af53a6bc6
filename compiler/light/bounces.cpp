// Bounced light, by Monte Carlo radiosity. Following a whole path for each sample would trace the same bounces again
// and again. Instead, each *texel block* of up to 4x4 sites casts its rays once and remembers which blocks they hit.
// Passing light along those hits needs no rays, so it is repeated (Jacobi iteration) until it converges. The final
// gather in gather.cpp then reads the result with rays from every site.
#include <numeric>

#include "compiler/light/gather.h"
#include "compiler/support/buckets.h"
#include "compiler/support/disjoint_sets.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The side of a texel block, in texels.
constexpr std::uint32_t block_side = 4;
// The most iterations. The final gather adds one more bounce. Only light among pure white surfaces lasts so long.
constexpr std::uint32_t max_bounces = 31;
// The iteration stops when it adds no more than this share to a block's light, averaged over those that gain.
constexpr double converged_gain = 0.001;
// The most rays that one block casts. It is also the distance between the first sample numbers of two blocks.
constexpr std::uint32_t max_block_rays = 128;

struct BlockNumbers {
    // For each site, the number of its block.
    std::vector<std::uint32_t> of_site;
    std::uint32_t count = 0;
};

// A block is a connected set of linked sites within one square of texels, so it never reaches through a wall.
BlockNumbers number_blocks(const Bake& bake) {
    const auto square_of = [&](const Site& site) {
        const std::uint32_t within = site.pixel - bake.regions[site.region].first_pixel;
        return std::tuple(site.region, within % bake.atlas.page.width / block_side,
                          within / bake.atlas.page.width / block_side);
    };
    DisjointSets sets(bake.sites.size());
    for (std::uint32_t s = 0; s < bake.sites.size(); ++s) {
        // Within a chart, the first two links lead right and down, and the other two are the same links reversed.
        for (const std::uint32_t other : std::span(bake.links[s]).first(2)) {
            if (other != none && square_of(bake.sites[s]) == square_of(bake.sites[other])) sets.join(s, other);
        }
    }
    BlockNumbers numbers{.of_site = std::vector<std::uint32_t>(bake.sites.size())};
    for (std::uint32_t s = 0; s < bake.sites.size(); ++s) {
        const std::uint32_t root = sets.find(s);
        // A set is named by its lowest member, which therefore has its number already.
        assert(root <= s);
        if (root == s) {
            numbers.of_site[s] = numbers.count;
            ++numbers.count;
        } else {
            numbers.of_site[s] = numbers.of_site[root];
        }
    }
    return numbers;
}

// A block that is more than half full casts twice the rays of one site, and a block of one or two sites half of them.
std::uint32_t rays_for_block(std::size_t sites, const BakeEffort& effort) {
    const std::uint32_t rays = std::min(effort.gather_rays, max_block_rays / 2);
    if (sites > block_side * block_side / 2) return 2 * rays;
    return sites > 2 ? rays : rays / 2;
}

struct TexelBlock {
    /// The mean over the block's sites.
    Vec3 albedo;
    /// The lux that the block's rays found: from the sky, from emitters, and from direct light after one bounce.
    Vec3 first;
    /// A slice of the list that holds, for each ray, the block that it hit.
    Slice rays;
};

// Returns the indirect lux on each block. A ray that hit no block has the entry blocks.size() in `hits`.
std::vector<Vec3> pass_light_along(std::span<const TexelBlock> blocks, std::span<const std::uint32_t> hits) {
    std::vector<Vec3> lux(blocks.size());
    // The extra entry stays dark, and saves a branch for each ray.
    std::vector<Vec3> leaving(blocks.size() + 1);
    std::vector<float> gains(blocks.size());
    for (std::uint32_t bounce = 0; bounce < max_bounces; ++bounce) {
        for_each_index(blocks.size(), 1024, [&](std::uint32_t b) {
            Vec3 sum;
            for (const std::uint32_t hit : slice_of(hits, blocks[b].rays)) sum = sum + leaving[hit];
            const Vec3 before = lux[b];
            lux[b] = blocks[b].first + sum / static_cast<float>(blocks[b].rays.count);
            gains[b] = largest(lux[b]) > 0 ? largest(lux[b] - before) / largest(lux[b]) : 0;
        });
        for (std::size_t b = 0; b < blocks.size(); ++b) leaving[b] = product(lux[b], blocks[b].albedo);
        const double total_gain = std::accumulate(gains.begin(), gains.end(), 0.0);
        const auto gaining = std::ranges::count_if(gains, [](float gain) { return gain > 0; });
        if (total_gain <= converged_gain * static_cast<double>(gaining)) break;
    }
    return lux;
}

}  // namespace

void solve_bounces(Bake& bake) {
    assert(bake.has_links());
    // The blocks' rays find the sky themselves, so it must not be in the soft light yet.
    assert(bake.soft_holds == SoftLight::emitters_only);
    const BlockNumbers numbers = number_blocks(bake);
    const std::vector<std::uint32_t>& block_of = numbers.of_site;
    const Buckets<std::uint32_t> members(numbers.count, [&](auto add) {
        for (std::uint32_t s = 0; s < block_of.size(); ++s) add(block_of[s], s);
    });
    // While the blocks cast their rays, the sites reflect only their direct light.
    bake.reflected.resize(bake.sites.size());
    for (std::size_t s = 0; s < bake.sites.size(); ++s)
        bake.reflected[s] = product(bake.sites[s].albedo, bake.sharp[s].lux + bake.soft[s].lux);

    std::vector<TexelBlock> blocks(numbers.count);
    std::uint32_t ray_count = 0;
    for (std::uint32_t b = 0; b < blocks.size(); ++b) {
        blocks[b].rays = {ray_count, rays_for_block(members[b].size(), bake.effort)};
        // With more rays, a block would use the sample numbers of the next one.
        assert(blocks[b].rays.count > 0 && blocks[b].rays.count <= max_block_rays);
        ray_count = blocks[b].rays.end();
    }
    std::vector<std::uint32_t> hits(ray_count);
    bake.for_each(blocks.size(), 64, time_share::bounces, [&](std::uint32_t b) {
        TexelBlock& block = blocks[b];
        const std::span<const std::uint32_t> own = members[b];
        assert(!own.empty() && own.size() <= block_side * block_side);
        for (const std::uint32_t s : own)
            block.albedo = block.albedo + bake.sites[s].albedo / static_cast<float>(own.size());
        for (std::uint32_t k = 0; k < block.rays.count; ++k) {
            const Site& site = bake.sites[own[k % own.size()]];
            const GatherSample sample =
                cast_gather_ray(bake, site, TangentFrame(site.normal), b * max_block_rays + k, sample_seed::bounce);
            block.first = block.first + sample.lux / static_cast<float>(block.rays.count);
            hits[block.rays.first + k] = sample.site != none ? block_of[sample.site] : numbers.count;
        }
    });
    const std::vector<Vec3> lux = pass_light_along(blocks, hits);
    for (std::size_t s = 0; s < bake.sites.size(); ++s)
        bake.reflected[s] = bake.reflected[s] + product(bake.sites[s].albedo, lux[block_of[s]]);
}

}  // namespace leafbin
