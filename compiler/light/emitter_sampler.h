// Light from emissive triangles, by aiming rays at them.
#pragma once

#include "compiler/light/bake.h"

namespace leafbin {

/// Chooses among the emitters for points in one small part of the level, by how much each is likely to give there.
class EmitterSampler {
public:
    /// If there are `viewpoints`, emitters that none of them sees are chosen much less often.
    EmitterSampler(const Bake& bake, const Box& around, std::span<const Vec3> viewpoints);

    bool is_empty() const { return weights_so_far_.empty(); }
    /// One sample of the light that arrives. The mean of many is right. If a `normal` is given, light from behind it is
    /// left out.
    Arrival sample(Vec3 point, std::uint32_t number, Vec3 normal = {}) const;

private:
    Arrival sample_emitter(const Emitter& emitter, float choice, Vec2 on_part, Vec3 point, Vec3 normal) const;

    const Bake& bake_;
    std::vector<float> weights_so_far_;
};

/// The radiance of an emissive surface that a ray has happened to hit, less the share that aiming counts.
Vec3 weighted_emission_at(const Bake& bake, const TracedHit& hit);

}  // namespace leafbin
