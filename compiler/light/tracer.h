// Casts rays at the drawn static triangles, with Embree. Both sides of a surface stop light.
#pragma once

#include <memory>

#include "compiler/light/bodies.h"
#include "compiler/light/material_sampler.h"

struct RTCDeviceTy;
struct RTCSceneTy;

namespace leafbin {

struct TracedHit : TrianglePoint {
    std::uint32_t body = 0;
    float distance = 0;
    bool is_back = false;
};

/// How far from a surface a ray must start, so that rounding cannot put it on the other side.
inline float ray_offset_at(Vec3 point) {
    return 3e-4F + 2e-6F * largest(abs_each(point));
}

/// Its arguments must outlive it. Any number of threads may cast at once. Directions are unit vectors.
class Tracer {
public:
    Tracer(const LevelDraft& draft, const Bodies& bodies, const MaterialSampler& materials);

    /// A see-through surface stops the ray or not by chance, which the seed decides.
    std::optional<TracedHit> nearest(Vec3 from, Vec3 along, std::uint32_t seed, float reach = infinity) const;
    /// These two pass through everything that is not wholly opaque.
    std::optional<TracedHit> nearest_wall(Vec3 from, Vec3 along, float reach = infinity) const;
    bool has_wall_between(Vec3 from, Vec3 to) const;
    /// The share of light that gets along the ray.
    float transmittance(Vec3 from, Vec3 along, float reach) const;

private:
    struct Query;
    using Scene = std::shared_ptr<RTCSceneTy>;

    /// A group's triangles for Embree, which numbers the opaque ones and the others separately.
    struct Group {
        Scene scene;
        std::array<std::vector<std::uint32_t>, 2> triangles;
    };

    Group make_group(Slice triangles, bool is_sky = false) const;
    /// A ray that leaves by a map's sky must not hit the other rooms that are beyond it.
    float reach_under_sky(Vec3 from, Vec3 along, float reach) const;
    std::optional<TracedHit> intersect(Query& query, Vec3 from, Vec3 along, float reach) const;
    float occlude(Query& query, Vec3 from, Vec3 along, float reach) const;
    std::uint32_t triangle_of(std::uint32_t body, std::uint32_t geometry, std::uint32_t primitive) const;

    const LevelDraft& draft_;
    const Bodies& bodies_;
    const MaterialSampler& materials_;
    std::shared_ptr<RTCDeviceTy> device_;
    /// The scene of group 0 has the instances in it too.
    std::vector<Group> groups_;
    Group sky_;
};

}  // namespace leafbin
