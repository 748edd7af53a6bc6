// Probes hold the sky, the bounces and the weaker lamps, which change slowly from place to place. The strongest lamps
// cast sharp shadows, so each probe only names them, and they are worked out at the point itself.
#include "leafbin/query.h"
#include "runtime/level/level_data.h"
#include "runtime/level/light_formats.h"
#include "runtime/math/harmonics.h"

namespace leafbin {
namespace {

// A ray gives up after passing through this many see-through surfaces.
constexpr int max_layers = 6;
const QueryFilter stops_light{.collision_only = false, .non_solid = true, .through_cut_outs = true};

struct Passage {
    float share = 1;
    /// True if what stopped the ray was the back of a surface, as it is from inside a solid.
    bool hit_back = false;
};

Passage passage_along(const Level& level, Ray ray) {
    Passage passage;
    const float step = 1e-3F + 1e-6F * largest(abs_each(ray.origin));
    for (int layer = 0; layer < max_layers; ++layer) {
        const std::optional<Hit> hit = nearest_hit(level, ray, stops_light);
        if (!hit) break;
        const Material& material = level.materials()[hit->material];
        if (material.alpha != AlphaMode::blend) return {0, !hit->front_face && !material.two_sided};
        passage.share *= 1 - material.base_color.w;
        ray = {hit->position + ray.direction * step, ray.direction, ray.max_t - hit->t - step};
    }
    return passage;
}

struct Neighbour {
    const Probe* probe = nullptr;
    float weight = 0;
};
using Neighbours = std::array<Neighbour, 8>;

// The probes at the corners of the point's cube, with trilinear weights.
Neighbours neighbours_in(const LevelData& level, std::uint32_t tier, Vec3 point) {
    const Vec3 place = (point - level.probe_grid.origin) / probe_spacing(level.probe_grid, tier);
    Neighbours neighbours;
    for (unsigned corner = 0; corner < 8; ++corner) {
        ProbeCell cell;
        float weight = 1;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const float at = std::min(std::max(0.0F, place[axis]), max_probe_coordinate - 1.0F);
            const unsigned is_high = corner >> axis & 1U;
            cell[axis] = static_cast<std::uint32_t>(at) + is_high;
            // No weight is quite zero, because that probe could be the only one in sight.
            weight *= std::max(is_high != 0 ? at - std::floor(at) : 1 - (at - std::floor(at)), 0.01F);
        }
        const auto found = std::ranges::lower_bound(level.probe_keys, probe_key(tier, cell));
        if (found != level.probe_keys.end() && *found == probe_key(tier, cell))
            neighbours[corner] = {&level.probes[found - level.probe_keys.begin()], weight};
    }
    return neighbours;
}

// Takes the finest tier that has a probe in sight. A point that is inside a solid sees none, and takes those around it.
Neighbours visible_neighbours(const Level& level, Vec3 point) {
    Neighbours from_inside;
    for (std::uint32_t tier = 0; tier < level.data().probe_grid.tiers; ++tier) {
        Neighbours seen;
        for (std::size_t k = 0; const Neighbour& neighbour : neighbours_in(level.data(), tier, point)) {
            if (neighbour.probe == nullptr) continue;
            const Vec3 offset = neighbour.probe->position - point;
            const Passage passage = passage_along(level, {point, normalize(offset), length(offset)});
            if (passage.hit_back && tier == 0) from_inside[k] = neighbour;
            if (passage.share > 0) seen[k] = {neighbour.probe, neighbour.weight * passage.share};
            ++k;
        }
        if (std::ranges::any_of(seen, [](const Neighbour& n) { return n.weight > 0; })) return seen;
    }
    return from_inside;
}

float lit_share(const Level& level, Vec3 point, const Arrival& arrival, float radius) {
    const auto from = [&](Vec3 start) {
        const Vec3 along =
            arrival.distance < infinity ? point + arrival.toward * arrival.distance - start : arrival.toward;
        return passage_along(level,
                             {start, normalize(along), arrival.distance < infinity ? length(along) * 0.999F : infinity})
            .share;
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

}  // namespace

BakedLight light_at(const Level& level, Vec3 point, float radius) {
    const LevelData& data = level.data();
    BakedLight light{.exposure = data.exposure};
    if (data.probes.empty() || !is_finite(point)) return light;
    const Box covered = data.bounds.grown(data.probe_grid.spacing);
    const Neighbours neighbours = visible_neighbours(level, min_each(max_each(point, covered.min), covered.max));
    float total = 0;
    for (const Neighbour& neighbour : neighbours) total += neighbour.weight;

    std::array<std::pair<std::uint32_t, float>, 32> lamps;
    auto* end = lamps.data();
    for (const auto& [probe, weight] : neighbours) {
        if (!(weight > 0)) continue;
        for (std::size_t k = 0; k < light.harmonics.size(); ++k)
            light.harmonics[k] = light.harmonics[k] + probe->harmonics[k] * (weight / total);
        for (const std::uint32_t lamp : probe->lamps) {
            if (lamp >= data.lamps.size()) continue;
            auto* known = std::find_if(lamps.data(), end, [&](const auto& entry) { return entry.first == lamp; });
            if (known == end) *end++ = {lamp, 0};
            known->second += weight / total;
        }
    }
    for (const auto& [lamp, share] : std::span(lamps.data(), end)) {
        Arrival arrival = arrival_at(data.lamps[lamp], point);
        if (!(largest(arrival.lux) > 0)) continue;
        arrival.lux = arrival.lux * (share * lit_share(level, point, arrival, radius));
        if (luminance(arrival.lux) > luminance(light.key)) {
            std::swap(arrival.lux, light.key);
            std::swap(arrival.toward, light.toward_key);
        }
        add_light(light.harmonics, arrival.toward, arrival.lux);
    }
    return light;
}

}  // namespace leafbin
