// Bakes the irradiance probes, each of which holds spherical harmonics and a short list of lamps. Probes go at the
// corners of cubes, in *tiers* of sparse grids whose spacing grows fourfold. The finer tiers cover the air beside the
// lit surfaces, which is where things move, and the coarsest covers the whole level. The grids ignore walls, so a
// passage that is narrower than a cube can be left with no probe.
#include "compiler/light/emitter_sampler.h"
#include "compiler/light/sampling.h"
#include "compiler/support/parallel.h"
#include "runtime/math/harmonics.h"

namespace leafbin {
namespace {

// The side of a cube of the finest tier, in texels.
constexpr float texels_per_cube = 10;
// The coarsest tier has at most this many cubes along the level's longest side.
constexpr float max_coarse_cubes = 12;
// The grid starts this share of a cube before the level's corner. Walls tend to stand at round numbers, and these odd
// shares keep probes out of their planes.
constexpr Vec3 grid_shift{0.618F, 0.571F, 0.647F};
// A fine tier has the cubes at these heights above the sites, measured in cubes.
constexpr std::array heights_above_sites{0.2F, 1.2F};
// Only one site in this many asks for its cubes, since a cube is many texels wide.
constexpr std::uint32_t site_stride = 7;
// The number of rays that test whether a probe is inside a solid.
constexpr std::uint32_t probe_burial_rays = 16;
// A probe is in the open if no more than this many of those rays hit unlit backs.
constexpr std::uint32_t most_backs_in_open = probe_burial_rays / 4;
// A probe is dropped if at least this many still do after it has tried to step out.
constexpr std::uint32_t least_backs_when_buried = probe_burial_rays * 3 / 4;
// A probe steps out only through a wall that is within this share of a cube.
constexpr float max_step_out = 0.5F;
// A probe that steps out stops this share of a cube beyond the wall.
constexpr float step_clearance = 0.05F;
// A probe takes only this many of the strongest lamps. The light of any others is lost.
constexpr std::size_t max_lamps_tried = 64;
// A lamp that is hidden from a probe, or points away from it, may still light points close by. So in the ranking of
// lamps it keeps this share of its strength.
constexpr float unseen_priority = 0.1F;
// A shadow ray covers this share of the way to its lamp, so that a surface which the lamp is on does not stop it.
constexpr float shadow_ray_share = 0.999F;

// Where probe_key() puts the fields of a key. The cell's x is in the lowest bits.
constexpr unsigned key_y_shift = 20;
constexpr unsigned key_z_shift = 40;
constexpr unsigned key_tier_shift = 60;
static_assert(probe_key(1, {1, 1, 1}) == (1ULL << key_tier_shift | 1ULL << key_z_shift | 1ULL << key_y_shift | 1ULL));
static_assert(max_probe_tiers <= 1U << (64 - key_tier_shift));

// Adds the keys of the eight corners of the cube that holds `place`, which is measured in cubes from the grid's origin.
void add_corners(std::uint32_t tier, Vec3 place, std::vector<std::uint64_t>& keys) {
    const auto whole = [](float at) {
        return static_cast<std::uint32_t>(std::clamp(at, 0.0F, max_probe_coordinate - 1.0F));
    };
    const std::uint64_t first = probe_key(tier, {whole(place.x), whole(place.y), whole(place.z)});
    for (std::uint32_t corner = 0; corner < 8; ++corner)
        keys.push_back(first + probe_key(0, {corner & 1U, corner >> 1U & 1U, corner >> 2U}));
}

void sort_and_drop_repeats(std::vector<std::uint64_t>& keys) {
    std::ranges::sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
}

// The keys of one tier's probes around the sites. A key may be there more than once.
std::vector<std::uint64_t> keys_near_sites(const Bake& bake, const ProbeGrid& grid, std::uint32_t tier) {
    constexpr std::size_t sites_per_task = 8192;
    const float spacing = probe_spacing(grid, tier);
    const auto add_keys = [&](std::uint32_t task, std::vector<std::uint64_t>& found) {
        const std::size_t first = task * sites_per_task;
        const std::size_t end = std::min(first + sites_per_task, bake.sites.size());
        for (std::size_t s = first; s < end; s += site_stride) {
            const Site& site = bake.sites[s];
            for (const float height : heights_above_sites)
                add_corners(tier, (site.position - grid.origin) / spacing + site.face * height, found);
        }
        sort_and_drop_repeats(found);
    };
    return collect<std::uint64_t>(bake.sites.size() / sites_per_task + 1, 1, add_keys);
}

// Returns the keys of all probes, sorted as the runtime's search needs them, and sets the grid's number of tiers.
std::vector<std::uint64_t> choose_keys(const Bake& bake, ProbeGrid& grid) {
    const Box bounds = bake.draft.tree.bounds;
    std::vector<std::uint64_t> keys;
    while (largest(bounds.size()) > max_coarse_cubes * probe_spacing(grid, grid.tiers) &&
           grid.tiers + 1 < max_probe_tiers) {
        std::ranges::copy(keys_near_sites(bake, grid, grid.tiers), std::back_inserter(keys));
        ++grid.tiers;
    }
    // The coarsest tier is full, and reaches at least a cube past the level.
    const Vec3 last = (bounds.max - grid.origin) / probe_spacing(grid, grid.tiers) + Vec3{2, 2, 2};
    for (std::uint32_t z = 0; z <= static_cast<std::uint32_t>(last.z); ++z) {
        for (std::uint32_t y = 0; y <= static_cast<std::uint32_t>(last.y); ++y) {
            for (std::uint32_t x = 0; x <= static_cast<std::uint32_t>(last.x); ++x)
                keys.push_back(probe_key(grid.tiers, {x, y, z}));
        }
    }
    ++grid.tiers;
    assert(grid.tiers <= max_probe_tiers);
    sort_and_drop_repeats(keys);
    return keys;
}

// Each probe has a seed of its own, so that neighbours do not share their errors. The shift folds the high fields of
// the key into the 32 bits that are hashed.
std::uint32_t seed_of(std::uint64_t key) {
    constexpr unsigned fold_shift = 29;
    return hashed(static_cast<std::uint32_t>(key ^ key >> fold_shift));
}

class ProbeMaker {
public:
    ProbeMaker(const Bake& bake, const ProbeGrid& grid, std::uint64_t key)
        : bake_(bake),
          spacing_(probe_spacing(grid, static_cast<std::uint32_t>(key >> key_tier_shift))),
          seed_(seed_of(key)) {
        const auto coordinate = [&](unsigned shift) { return static_cast<float>(key >> shift & max_probe_coordinate); };
        probe_.position =
            grid.origin + Vec3{coordinate(0), coordinate(key_y_shift), coordinate(key_z_shift)} * spacing_;
    }

    /// Returns nothing for a probe that is deep in a solid.
    std::optional<Probe> make() {
        if (!move_into_the_open()) return std::nullopt;
        gather();
        add_lamps();
        return probe_;
    }

private:
    struct Burial {
        // How many rays hit unlit backs.
        std::uint32_t backs = 0;
        // The step that leads out through the nearest of those backs, if it is near enough.
        std::optional<Vec3> way_out;
    };

    Burial test_burial() const {
        Burial burial;
        float nearest = max_step_out * spacing_;
        for (std::uint32_t ray = 0; ray < probe_burial_rays; ++ray) {
            const Vec3 direction = on_sphere(sample_point(ray, sample_seed::enclosure));
            const std::optional<TracedHit> hit = bake_.tracer.nearest_wall(probe_.position, direction);
            if (!hit || !bake_.is_unlit_back(*hit)) continue;
            ++burial.backs;
            if (hit->distance < nearest) {
                nearest = hit->distance;
                burial.way_out = direction * (hit->distance + step_clearance * spacing_);
            }
        }
        return burial;
    }

    // A probe that sees many backs of walls is taken to be inside a solid, and takes one step out. Returns false if it
    // is still buried.
    bool move_into_the_open() {
        Burial burial = test_burial();
        if (burial.backs > most_backs_in_open && burial.way_out) {
            probe_.position = probe_.position + *burial.way_out;
            burial = test_burial();
        }
        return burial.backs < least_backs_when_buried;
    }

    // Projects the sky, the reflected light and the emitters' light onto the harmonics.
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
        if (sampler.is_empty()) return;
        for (std::uint32_t k = 0; k < count / 2; ++k) {
            const Arrival arrival = sampler.sample(probe_.position, seed_ * count + k);
            add_light(probe_.harmonics, arrival.toward, arrival.lux * (2 / static_cast<float>(count)));
        }
    }

    // The probe lists its strongest lamps by index, so that the runtime can work out their light and shadow at the
    // exact point that it is asked about. The weaker lamps go into the harmonics.
    void add_lamps() {
        struct Candidate {
            float priority;
            std::uint32_t lamp;
            Arrival arrival;
        };
        std::vector<Candidate> candidates;
        for (std::uint32_t lamp = 0; lamp < bake_.sources.lamps.size(); ++lamp) {
            const SizedLamp& source = bake_.sources.lamps[lamp];
            const Arrival arrival = arrival_at(source, probe_.position);
            // This stands for the most that the lamp could give within a cube of the probe.
            Lamp widened = without_cone(source);
            widened.range = source.range > 0 ? source.range + spacing_ : 0;
            const float priority = luminance(arrival.lux + arrival_at(widened, probe_.position).lux * unseen_priority);
            if (priority > 0) candidates.push_back({.priority = priority, .lamp = lamp, .arrival = arrival});
        }
        std::ranges::stable_sort(candidates, std::greater(), &Candidate::priority);
        candidates.resize(std::min(candidates.size(), max_lamps_tried));
        for (auto& [priority, lamp, arrival] : candidates) {
            const float share =
                bake_.tracer.transmittance(probe_.position, arrival.toward, arrival.distance * shadow_ray_share);
            priority *= std::max(share, unseen_priority);
            arrival.lux = arrival.lux * share;
        }
        std::ranges::stable_sort(candidates, std::greater(), &Candidate::priority);
        for (std::size_t k = 0; k < candidates.size(); ++k) {
            if (k < probe_.lamps.size()) {
                probe_.lamps[k] = candidates[k].lamp;
            } else {
                add_light(probe_.harmonics, candidates[k].arrival.toward, candidates[k].arrival.lux);
            }
        }
    }

    const Bake& bake_;
    float spacing_;
    std::uint32_t seed_;
    Probe probe_;
};

}  // namespace

void bake_probes(Bake& bake, float texel_size, Lighting& lighting) {
    assert(bake.has_sites() && bake.has_reflected_light());
    // The keys must end up sorted, so there can be none yet.
    assert(lighting.probes.empty() && lighting.probe_keys.empty());
    const float spacing = texels_per_cube * texel_size;
    lighting.grid = {.origin = bake.draft.tree.bounds.min - grid_shift * spacing, .spacing = spacing, .tiers = 0};
    const std::vector<std::uint64_t> keys = choose_keys(bake, lighting.grid);
    std::vector<std::optional<Probe>> probes(keys.size());
    bake.for_each(keys.size(), 16, time_share::probes,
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
