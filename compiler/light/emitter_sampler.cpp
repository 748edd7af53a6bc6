// Light sampling picks an emitter, one of its triangles, and a point on that, and casts a shadow ray to the point.
#include "compiler/light/emitter_sampler.h"

#include "compiler/light/sampling.h"

namespace leafbin {
namespace {

// The weight of an emitter that no viewpoint sees is multiplied by this. It is not zero, since other points may see it.
constexpr float unseen_weight = 0.03F;
// An emitter with no more than this share of the total weight is not worth testing for visibility, and counts as
// unseen.
constexpr float least_share_to_look = 0.002F;
// Added to a squared distance so that it is never zero, in square metres.
constexpr float least_squared_distance = 1e-4F;
// A shadow ray stops short of its emitter, by more the more it grazes it, down to this cosine.
constexpr float least_emitter_cosine = 0.1F;

// Estimates the light that an emitter gives in a box, by the inverse square law. A quarter of each box's diagonal
// counts toward the distance, so that boxes which overlap get no huge weight.
float unshadowed_weight(const Emitter& emitter, const Box& around) {
    const float extents =
        length_squared(emitter.bounds.size()) / 16 + length_squared(around.size()) / 16 + least_squared_distance;
    return emitter.power() / (emitter.bounds.distance_squared(around.center()) + extents);
}

}  // namespace

EmitterSampler::EmitterSampler(const Bake& bake, const Box& around, std::span<const Vec3> viewpoints) : bake_(bake) {
    const std::span<const Emitter> emitters = bake.sources.emitters;
    const auto is_in_view = [&](std::uint32_t e) {
        for (std::uint32_t k = 0; k < viewpoints.size(); ++k) {
            const Arrival arrival =
                sample_emitter(emitters[e], unit_of(hashed(k)), sample_point(k, e), viewpoints[k], {});
            if (arrival.lux != Vec3{}) return true;
        }
        return false;
    };
    // The list holds each emitter's own weight at first, and the second loop turns those into running sums.
    float total = 0;
    for (const Emitter& emitter : emitters) {
        weights_so_far_.push_back(unshadowed_weight(emitter, around));
        total += weights_so_far_.back();
    }
    float so_far = 0;
    for (std::uint32_t e = 0; e < emitters.size(); ++e) {
        const float weight = weights_so_far_[e];
        const bool is_seen = viewpoints.empty() || (weight > least_share_to_look * total && is_in_view(e));
        so_far += weight * (is_seen ? 1 : unseen_weight);
        weights_so_far_[e] = so_far;
    }
    if (!(so_far > 0)) weights_so_far_.clear();
}

Arrival EmitterSampler::sample(Vec3 point, std::uint32_t number, Vec3 normal) const {
    assert(!is_empty());
    const Vec2 choices = sample_point(number, sample_seed::choice_of_emitter);
    const auto chosen = std::min(std::ranges::upper_bound(weights_so_far_, choices.x * weights_so_far_.back()),
                                 weights_so_far_.end() - 1);
    const float weight = *chosen - (chosen == weights_so_far_.begin() ? 0 : *(chosen - 1));
    Arrival arrival = sample_emitter(bake_.sources.emitters[chosen - weights_so_far_.begin()], choices.y,
                                     sample_point(number, sample_seed::point_on_emitter), point, normal);
    arrival.lux = weight > 0 ? arrival.lux * (weights_so_far_.back() / weight) : Vec3{};
    return arrival;
}

Arrival EmitterSampler::sample_emitter(const Emitter& emitter, float choice, Vec2 on_member, Vec3 point,
                                       Vec3 normal) const {
    const auto member = std::min(
        std::ranges::upper_bound(emitter.members, choice * emitter.power(), {}, &Emitter::Member::power_so_far),
        emitter.members.end() - 1);
    const float power_before = member == emitter.members.begin() ? 0 : (member - 1)->power_so_far;
    const float chance = (member->power_so_far - power_before) / emitter.power();
    const Body& body = bake_.bodies.all[member->body];
    const Corners own = bake_.draft.soup.corners(bake_.draft.soup.triangles[member->triangle]);
    const Corners corners = body.corners(own);
    const TrianglePoint aim{member->triangle, on_triangle(on_member)};
    const Vec3 target = corners[0] * aim.weights.x + corners[1] * aim.weights.y + corners[2] * aim.weights.z;
    Arrival arrival{.toward = normalize(target - point), .distance = length(target - point)};
    const float front = -dot(body.normal(face_normal(own)), arrival.toward);
    const float facing = bake_.materials.material_of(member->triangle).two_sided ? std::abs(front) : front;
    if (!(facing > 0) || !(chance > 0) || dot(normal, arrival.toward) < 0) return arrival;
    const auto area = static_cast<float>(area_of(corners));
    const float solid_angle = area * facing / (arrival.distance * arrival.distance);
    const float weighted_angle = solid_angle * light_sampling_weight(area, arrival.distance);
    const Vec3 lux = bake_.materials.emission(aim) * (bake_.materials.opacity(aim) * weighted_angle / chance);
    if (largest(lux) > 0) {
        const float reach = arrival.distance - 2 * ray_offset_at(target) / std::max(facing, least_emitter_cosine);
        arrival.lux = lux * bake_.tracer.transmittance(point, arrival.toward, reach);
    }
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
