#include "compiler/light/emitter_sampler.h"

#include "compiler/light/sampling.h"

namespace leafbin {
namespace {

constexpr float unseen_weight = 0.03F;
// An emitter with less than this share of the weight is not worth looking for.
constexpr float least_share_to_look = 0.002F;

}  // namespace

EmitterSampler::EmitterSampler(const Bake& bake, const Box& around, std::span<const Vec3> viewpoints) : bake_(bake) {
    const std::span<const Emitter> emitters = bake.sources.emitters;
    float total = 0;
    for (const Emitter& emitter : emitters) {
        const float spread = length_squared(emitter.bounds.size()) / 16 + length_squared(around.size()) / 16 + 1e-4F;
        total +=
            weights_so_far_.emplace_back(emitter.power() / (emitter.bounds.distance_squared(around.center()) + spread));
    }
    float so_far = 0;
    for (std::uint32_t e = 0; e < emitters.size(); ++e) {
        bool is_seen = viewpoints.empty();
        for (std::uint32_t k = 0; k < viewpoints.size() && !is_seen && weights_so_far_[e] > least_share_to_look * total;
             ++k)
            is_seen =
                sample_emitter(emitters[e], unit_of(hashed(k)), sample_point(k, e), viewpoints[k], {}).lux != Vec3{};
        so_far += weights_so_far_[e] * (is_seen ? 1 : unseen_weight);
        weights_so_far_[e] = so_far;
    }
    if (!(so_far > 0)) weights_so_far_.clear();
}

Arrival EmitterSampler::sample(Vec3 point, std::uint32_t number, Vec3 normal) const {
    const Vec2 choices = sample_point(number, 11);
    const auto chosen = std::min(std::ranges::upper_bound(weights_so_far_, choices.x * weights_so_far_.back()),
                                 weights_so_far_.end() - 1);
    const float weight = *chosen - (chosen == weights_so_far_.begin() ? 0 : *(chosen - 1));
    Arrival arrival = sample_emitter(bake_.sources.emitters[chosen - weights_so_far_.begin()], choices.y,
                                     sample_point(number, 13), point, normal);
    arrival.lux = weight > 0 ? arrival.lux * (weights_so_far_.back() / weight) : Vec3{};
    return arrival;
}

Arrival EmitterSampler::sample_emitter(const Emitter& emitter, float choice, Vec2 on_part, Vec3 point,
                                       Vec3 normal) const {
    const auto part = std::min(
        std::ranges::upper_bound(emitter.members, choice * emitter.power(), {}, &Emitter::Member::power_so_far),
        emitter.members.end() - 1);
    const float chance =
        (part->power_so_far - (part == emitter.members.begin() ? 0 : (part - 1)->power_so_far)) / emitter.power();
    const Body& body = bake_.bodies.all[part->body];
    const Corners own = bake_.draft.soup.corners(bake_.draft.soup.triangles[part->triangle]);
    const Corners corners = body.corners(own);
    const TrianglePoint aim{part->triangle, on_triangle(on_part)};
    const Vec3 target = corners[0] * aim.weights.x + corners[1] * aim.weights.y + corners[2] * aim.weights.z;
    Arrival arrival{normalize(target - point), length(target - point)};
    const float front = -dot(body.normal(face_normal(own)), arrival.toward);
    const float facing = bake_.materials.material_of(part->triangle).two_sided ? std::abs(front) : front;
    if (!(facing > 0) || !(chance > 0) || dot(normal, arrival.toward) < 0) return arrival;
    const auto area = static_cast<float>(area_of(corners));
    const float solid_angle =
        area * facing / (arrival.distance * arrival.distance) * light_sampling_weight(area, arrival.distance);
    const Vec3 lux = bake_.materials.emission(aim) * (bake_.materials.opacity(aim) * solid_angle / chance);
    if (largest(lux) > 0)
        arrival.lux =
            lux * bake_.tracer.transmittance(point, arrival.toward,
                                             arrival.distance - 2 * ray_offset_at(target) / std::max(facing, 0.1F));
    return arrival;
}

Vec3 weighted_emission_at(const Bake& bake, const TracedHit& hit) {
    if (bake.sources.emitters.empty()) return {};
    const Material& material = bake.materials.material_of(hit.triangle);
    if (material.emissive == Vec3{} || (hit.is_back && !material.two_sided)) return {};
    const Corners corners =
        bake.bodies.all[hit.body].corners(bake.draft.soup.corners(bake.draft.soup.triangles[hit.triangle]));
    return bake.materials.emission(hit) *
           (1 - light_sampling_weight(static_cast<float>(area_of(corners)), hit.distance));
}

}  // namespace leafbin
