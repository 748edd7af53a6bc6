// Probes go at the corners of cubes. The finest tier covers the air beside the lit surfaces, which is where things
// move, and coarser ones cover the rest.
#include "compiler/light/emitter_sampler.h"
#include "compiler/light/sampling.h"
#include "compiler/support/parallel.h"
#include "runtime/math/harmonics.h"

namespace leafbin {
namespace {

constexpr float texels_per_cube = 10;
// The coarsest tier is everywhere, and has at most this many cubes along the level.
constexpr float max_coarse_cubes = 12;
constexpr std::uint32_t probe_burial_rays = 16;
// Only this many of the strongest lamps are looked for.
constexpr std::size_t max_lamps_tried = 64;

void add_corners(std::uint32_t tier, Vec3 place, std::vector<std::uint64_t>& keys) {
    const auto whole = [](float at) {
        return static_cast<std::uint32_t>(std::clamp(at, 0.0F, max_probe_coordinate - 1.0F));
    };
    const std::uint64_t first = probe_key(tier, {whole(place.x), whole(place.y), whole(place.z)});
    for (std::uint32_t corner = 0; corner < 8; ++corner)
        keys.push_back(first + probe_key(0, {corner & 1U, corner >> 1U & 1U, corner >> 2U}));
}

std::vector<std::uint64_t> choose_keys(const Bake& bake, ProbeGrid& grid) {
    const Box bounds = bake.draft.tree.bounds;
    std::vector<std::uint64_t> keys;
    const auto drop_repeats = [](std::vector<std::uint64_t>& list) {
        std::ranges::sort(list);
        list.erase(std::unique(list.begin(), list.end()), list.end());
    };
    for (; largest(bounds.size()) > max_coarse_cubes * probe_spacing(grid, grid.tiers) &&
           grid.tiers + 1 < max_probe_tiers;
         ++grid.tiers) {
        constexpr std::uint32_t block = 8192;
        constexpr std::uint32_t stride = 7;
        const float spacing = probe_spacing(grid, grid.tiers);
        const auto add_block = [&](std::uint32_t b, std::vector<std::uint64_t>& found) {
            for (std::size_t s = std::size_t{b} * block; s < std::min(std::size_t{b + 1} * block, bake.sites.size());
                 s += stride) {
                for (const float height : {0.2F, 1.2F})
                    add_corners(grid.tiers,
                                (bake.sites[s].position - grid.origin) / spacing + bake.sites[s].face * height, found);
            }
            drop_repeats(found);
        };
        std::ranges::copy(collect<std::uint64_t>(bake.sites.size() / block + 1, 1, add_block),
                          std::back_inserter(keys));
    }
    const Vec3 last = (bounds.max - grid.origin) / probe_spacing(grid, grid.tiers) + Vec3{2, 2, 2};
    for (std::uint32_t z = 0; z <= static_cast<std::uint32_t>(last.z); ++z) {
        for (std::uint32_t y = 0; y <= static_cast<std::uint32_t>(last.y); ++y) {
            for (std::uint32_t x = 0; x <= static_cast<std::uint32_t>(last.x); ++x)
                keys.push_back(probe_key(grid.tiers, {x, y, z}));
        }
    }
    ++grid.tiers;
    drop_repeats(keys);
    return keys;
}

class ProbeMaker {
public:
    ProbeMaker(const Bake& bake, const ProbeGrid& grid, std::uint64_t key)
        : bake_(bake),
          spacing_(probe_spacing(grid, static_cast<std::uint32_t>(key >> 60U))),
          seed_(hashed(static_cast<std::uint32_t>(key ^ key >> 29U))) {
        const auto coordinate = [&](unsigned shift) { return static_cast<float>(key >> shift & max_probe_coordinate); };
        probe_.position = grid.origin + Vec3{coordinate(0), coordinate(20), coordinate(40)} * spacing_;
    }

    /// Returns nothing for one that is deep in a solid.
    std::optional<Probe> make() {
        if (!move_into_the_open()) return std::nullopt;
        gather();
        add_lamps();
        return probe_;
    }

private:
    // A probe that sees many backs of walls is inside something, and steps out past the nearest.
    bool move_into_the_open() {
        std::uint32_t backs = 0;
        float nearest = 0.5F * spacing_;
        std::optional<Vec3> step;
        for (std::uint32_t ray = 0; ray < probe_burial_rays; ++ray) {
            const Vec3 direction = on_sphere(sample_point(ray, 0));
            const std::optional<TracedHit> hit = bake_.tracer.nearest_wall(probe_.position, direction);
            if (!hit || !hit->is_back || bake_.atlas.triangles[hit->triangle].back != 0) continue;
            ++backs;
            if (hit->distance < nearest)
                std::tie(nearest, step) = std::pair(hit->distance, direction * (hit->distance + 0.05F * spacing_));
        }
        if (backs * 4 <= probe_burial_rays) return true;
        if (!step || std::exchange(has_moved_, true)) return backs * 4 < probe_burial_rays * 3;
        probe_.position = probe_.position + *step;
        return move_into_the_open();
    }

    void gather() {
        const std::uint32_t count = bake_.effort.probe_rays;
        const float solid_angle = 4 * pi / static_cast<float>(count);
        for (std::uint32_t ray = 0; ray < count; ++ray) {
            const Vec3 direction = on_sphere(sample_point(ray, seed_));
            const std::optional<TracedHit> hit = bake_.tracer.nearest(probe_.position, direction, seed_ + ray);
            const std::uint32_t site = hit ? bake_.site_seen(*hit, probe_.position, direction) : none;
            const Vec3 own = hit ? weighted_emission_at(bake_, *hit) : bake_.sources.sky_toward(direction);
            add_light(probe_.harmonics, direction,
                      (own + (site != none ? bake_.reflected[site] / pi : Vec3{})) * solid_angle);
        }
        const EmitterSampler sampler(bake_, {probe_.position, probe_.position}, {});
        for (std::uint32_t k = 0; k < count / 2 && !sampler.is_empty(); ++k) {
            const Arrival arrival = sampler.sample(probe_.position, seed_ * count + k);
            add_light(probe_.harmonics, arrival.toward, arrival.lux * (2 / static_cast<float>(count)));
        }
    }

    // The strongest lamps are only named. One that is out of sight here may be in sight close by, so it still has a
    // priority.
    void add_lamps() {
        constexpr float unseen_priority = 0.1F;
        struct Candidate {
            float priority;
            std::uint32_t lamp;
            Arrival arrival;
        };
        std::vector<Candidate> candidates;
        for (std::uint32_t lamp = 0; lamp < bake_.sources.lamps.size(); ++lamp) {
            const SizedLamp& source = bake_.sources.lamps[lamp];
            const Arrival arrival = arrival_at(source, probe_.position);
            const Lamp all_around{source.position,
                                  source.direction,
                                  source.strength,
                                  source.range > 0 ? source.range + spacing_ : 0,
                                  0,
                                  1,
                                  source.type,
                                  source.softness};
            const float priority =
                luminance(arrival.lux + arrival_at(all_around, probe_.position).lux * unseen_priority);
            if (priority > 0) candidates.push_back({priority, lamp, arrival});
        }
        std::ranges::stable_sort(candidates, std::greater(), &Candidate::priority);
        candidates.resize(std::min(candidates.size(), max_lamps_tried));
        for (auto& [priority, lamp, arrival] : candidates) {
            const float share = bake_.tracer.transmittance(probe_.position, arrival.toward, arrival.distance * 0.999F);
            priority *= std::max(share, unseen_priority);
            arrival.lux = arrival.lux * share;
        }
        std::ranges::stable_sort(candidates, std::greater(), &Candidate::priority);
        for (std::size_t k = 0; k < candidates.size(); ++k) {
            if (k < probe_.lamps.size()) probe_.lamps[k] = candidates[k].lamp;
            if (k >= probe_.lamps.size())
                add_light(probe_.harmonics, candidates[k].arrival.toward, candidates[k].arrival.lux);
        }
    }

    const Bake& bake_;
    float spacing_;
    std::uint32_t seed_;
    Probe probe_;
    bool has_moved_ = false;
};

}  // namespace

void bake_probes(Bake& bake, float texel_size, Lighting& lighting) {
    // Walls stand at round numbers, so the grid starts at an odd share of a cube from the level's corner.
    const float spacing = texels_per_cube * texel_size;
    lighting.grid = {bake.draft.tree.bounds.min - Vec3{0.618F, 0.571F, 0.647F} * spacing, spacing, 0};
    const std::vector<std::uint64_t> keys = choose_keys(bake, lighting.grid);
    std::vector<std::optional<Probe>> probes(keys.size());
    bake.for_each(keys.size(), 16, 0.07F,
                  [&](std::uint32_t k) { probes[k] = ProbeMaker(bake, lighting.grid, keys[k]).make(); });
    for (std::size_t k = 0; k < keys.size(); ++k) {
        if (const std::optional<Probe>& probe = probes[k]) {
            lighting.probes.push_back(*probe);
            lighting.probe_keys.push_back(keys[k]);
        }
    }
    lighting.lamps.assign(bake.sources.lamps.begin(), bake.sources.lamps.end());
}

}  // namespace leafbin
