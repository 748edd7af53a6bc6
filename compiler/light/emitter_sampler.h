// Light from emissive triangles. It is found both by light sampling (next-event estimation), which aims shadow rays at
// the triangles, and by gather rays that hit them. Multiple importance sampling combines the two: see
// light_sampling_weight().
#pragma once

#include "compiler/light/bake.h"

namespace leafbin {

/// Samples the emitters for points in one small box, picking each in proportion to an estimate of the light that it
/// gives there. Points are picked uniformly over a triangle, so a small bright part of an emissive map is found only by
/// chance.
class EmitterSampler {
public:
    /// `viewpoints` are points in the box from which each emitter's visibility is tested. An emitter that none of them
    /// sees is picked much less often. With no viewpoints, all emitters count as visible.
    EmitterSampler(const Bake& bake, const Box& around, std::span<const Vec3> viewpoints);

    /// True if no emitter can be picked. sample() must not be called then.
    bool is_empty() const { return weights_so_far_.empty(); }
    /// One sample of the light that arrives at `point`, divided by its probability and times its multiple importance
    /// sampling weight. If a `normal` is given, light from behind it is left out.
    Arrival sample(Vec3 point, std::uint32_t number, Vec3 normal = {}) const;

private:
    /// `choice`, from 0 to 1, picks the triangle, and `on_member`, in the unit square, picks the point on it.
    Arrival sample_emitter(const Emitter& emitter, float choice, Vec2 on_member, Vec3 point, Vec3 normal) const;

    const Bake& bake_;
    /// The cumulative distribution over the emitters. It is not normalised.
    std::vector<float> weights_so_far_;
};

/// Emitted radiance at a gather ray's hit, times its multiple importance sampling weight. Light sampling adds the rest.
Vec3 weighted_emission_at(const Bake& bake, const TracedHit& hit);

}  // namespace leafbin
