// Looks up the baked light at a point in the air, by blending the probes around it.
//
// Probes hold the sky, the bounces and the weaker lamps, which change slowly from place to place. The strongest lamps
// cast sharp shadows, so each probe only names them, and they are worked out at the point itself.
#include <cassert>

#include "leafbin/query.h"
#include "runtime/level/level_data.h"
#include "runtime/level/light_formats.h"
#include "runtime/math/harmonics.h"

namespace leafbin {
namespace {

// A ray is dimmed by at most this many see-through surfaces. After those it looks only for one that stops it.
constexpr int max_see_through_surfaces = 6;
// A ray starts again this many metres past a see-through surface, so that it does not hit that surface twice.
constexpr float restart_distance = 1e-3F;
// The restart distance grows by this share of the distance from the origin, where floats are coarser.
constexpr float restart_per_metre = 1e-6F;
// A shadow ray covers this share of the way to its lamp, so that it misses a surface that the lamp is mounted on.
constexpr float shadow_ray_share = 0.999F;
// A probe's weight along each axis is at least this, because that probe could be the only one in sight.
constexpr float min_axis_weight = 0.01F;
// A point blends the probes at the corners of one cube of the grid.
constexpr std::size_t neighbour_count = 8;
constexpr std::size_t lamps_per_probe = std::tuple_size_v<decltype(Probe::lamps)>;
const QueryFilter stops_light{.collision_only = false, .non_solid = true, .through_cut_outs = true};

// What happens to light along a ray.
struct Passage {
    /// The transmittance: the share of the light that gets through.
    float share = 1;
    /// True if what stopped the ray was the back of a surface, as it is from inside a solid.
    bool hit_back = false;
};

Passage passage_along(const Level& level, Ray ray) {
    Passage passage;
    const float step = restart_distance + restart_per_metre * largest(abs_each(ray.origin));
    for (int surface = 0; surface < max_see_through_surfaces; ++surface) {
        const std::optional<Hit> hit = nearest_hit(level, ray, stops_light);
        if (!hit) return passage;
        const Material& material = level.materials()[hit->material];
        if (material.alpha != AlphaMode::blend)
            return {.share = 0, .hit_back = !hit->front_face && !material.two_sided};
        passage.share *= 1 - material.base_color.w;
        ray = {hit->position + ray.direction * step, ray.direction, ray.max_t - hit->t - step};
    }
    QueryFilter stops_all_light = stops_light;
    stops_all_light.accept = [](const FoundTriangle& found) {
        return found.level->materials()[found.material].alpha != AlphaMode::blend;
    };
    if (any_hit(level, ray, stops_all_light)) passage.share = 0;
    return passage;
}

struct Neighbour {
    const Probe* probe = nullptr;
    float weight = 0;
};
using Neighbours = std::array<Neighbour, neighbour_count>;

// The probes at the corners of the point's cube, with trilinear weights.
Neighbours neighbours_in(const LevelData& level, std::uint32_t tier, Vec3 point) {
    assert(tier < max_probe_tiers && level.probe_keys.size() == level.probes.size());
    const Vec3 place = (point - level.probe_grid.origin) / probe_spacing(level.probe_grid, tier);
    Neighbours neighbours;
    for (unsigned corner = 0; corner < neighbour_count; ++corner) {
        ProbeCell cell;
        float weight = 1;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const float at = std::min(std::max(0.0F, place[axis]), max_probe_coordinate - 1.0F);
            const unsigned is_high = corner >> axis & 1U;
            cell[axis] = static_cast<std::uint32_t>(at) + is_high;
            const float fraction = at - std::floor(at);
            weight *= std::max(is_high != 0 ? fraction : 1 - fraction, min_axis_weight);
        }
        const auto found = std::ranges::lower_bound(level.probe_keys, probe_key(tier, cell));
        if (found != level.probe_keys.end() && *found == probe_key(tier, cell))
            neighbours[corner] = {&level.probes[found - level.probe_keys.begin()], weight};
    }
    return neighbours;
}

// Returns the probes in sight of the point, from the finest tier that has any. A point inside a solid sees none, so it
// gets the probes of the finest tier that are beyond that solid's surface.
Neighbours visible_neighbours(const Level& level, Vec3 point) {
    Neighbours from_inside;
    for (std::uint32_t tier = 0; tier < level.data().probe_grid.tiers; ++tier) {
        Neighbours seen;
        const Neighbours around = neighbours_in(level.data(), tier, point);
        for (std::size_t k = 0; k < around.size(); ++k) {
            const Neighbour& neighbour = around[k];
            if (neighbour.probe == nullptr) continue;
            const Vec3 offset = neighbour.probe->position - point;
            const Passage passage = passage_along(level, {point, normalize(offset), length(offset)});
            if (passage.hit_back && tier == 0) from_inside[k] = neighbour;
            if (passage.share > 0) seen[k] = {neighbour.probe, neighbour.weight * passage.share};
        }
        if (std::ranges::any_of(seen, [](const Neighbour& n) { return n.weight > 0; })) return seen;
    }
    return from_inside;
}

// The share of a lamp's light that reaches the point. With a radius, it is the mean over the corners of a tetrahedron.
float lit_share(const Level& level, Vec3 point, const Arrival& arrival, float radius) {
    const auto from = [&](Vec3 start) {
        if (!(arrival.distance < infinity)) return passage_along(level, {start, normalize(arrival.toward)}).share;
        const Vec3 to_lamp = point + arrival.toward * arrival.distance - start;
        return passage_along(level, {start, normalize(to_lamp), length(to_lamp) * shadow_ray_share}).share;
    };
    if (!(radius > 0)) return from(point);
    float sum = 0;
    for (const Vec3 corner : {Vec3{1, 1, 1}, Vec3{1, -1, -1}, Vec3{-1, 1, -1}, Vec3{-1, -1, 1}}) {
        // A start beyond a wall would bring in the light from there.
        const Ray out{point, normalize(corner), radius};
        sum += from(any_hit(level, out, stops_light) ? point : point + out.direction * radius);
    }
    return sum / 4;
}

// The lamps that a point's probes name, each with the sum of the weights of the probes that name it.
class NamedLamps {
public:
    struct Entry {
        std::uint32_t lamp = none;
        float weight = 0;
    };

    void add(std::uint32_t lamp, float weight) {
        std::size_t at = 0;
        while (at < count_ && entries_[at].lamp != lamp) ++at;
        if (at == count_) {
            assert(count_ < entries_.size());
            entries_[at].lamp = lamp;
            ++count_;
        }
        entries_[at].weight += weight;
    }

    std::span<const Entry> entries() const { return std::span(entries_).first(count_); }

private:
    std::array<Entry, neighbour_count * lamps_per_probe> entries_;
    std::size_t count_ = 0;
};

}  // namespace

BakedLight light_at(const Level& level, Vec3 point, float radius) {
    const LevelData& data = level.data();
    BakedLight light{.exposure = data.exposure};
    if (data.probes.empty() || !is_finite(point)) return light;
    const Box covered = data.bounds.grown(data.probe_grid.spacing);
    const Neighbours neighbours = visible_neighbours(level, min_each(max_each(point, covered.min), covered.max));
    float total = 0;
    for (const Neighbour& neighbour : neighbours) total += neighbour.weight;

    NamedLamps lamps;
    for (const auto& [probe, weight] : neighbours) {
        if (!(weight > 0)) continue;
        for (std::size_t k = 0; k < light.harmonics.size(); ++k)
            light.harmonics[k] = light.harmonics[k] + probe->harmonics[k] * (weight / total);
        for (const std::uint32_t lamp : probe->lamps) {
            if (lamp < data.lamps.size()) lamps.add(lamp, weight / total);
        }
    }
    for (const auto& [lamp, share] : lamps.entries()) {
        Arrival arrival = arrival_at(data.lamps[lamp], point);
        if (!(largest(arrival.lux) > 0)) continue;
        arrival.lux = arrival.lux * (share * lit_share(level, point, arrival, radius));
        // The brightest lamp so far is the key light. The one that it replaces goes into the harmonics.
        if (luminance(arrival.lux) > luminance(light.key)) {
            std::swap(arrival.lux, light.key);
            std::swap(arrival.toward, light.toward_key);
        }
        add_light(light.harmonics, arrival.toward, arrival.lux);
    }
    return light;
}

}  // namespace leafbin
