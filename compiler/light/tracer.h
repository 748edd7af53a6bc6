// Casts rays at the drawn static triangles, with Embree. Both sides of a surface stop light.
#pragma once

#include <memory>

#include "compiler/light/bodies.h"
#include "compiler/light/material_sampler.h"

struct RTCDeviceTy;
struct RTCSceneTy;

namespace leafbin {

struct TracedHit : TrianglePoint {
    /// An index into Bodies::all.
    std::uint32_t body = 0;
    /// In metres.
    float distance = 0;
    bool is_back = false;
};

/// How many metres from a surface a ray must start, so that rounding cannot put its origin on the other side. The
/// offset grows with the coordinates, as the spacing of floats does.
inline float ray_offset_at(Vec3 point) {
    constexpr float least_offset = 3e-4F;
    constexpr float offset_per_metre = 2e-6F;
    return least_offset + offset_per_metre * largest(abs_each(point));
}

/// The constructor's arguments must outlive the tracer. Any number of threads may cast at once. Directions are unit
/// vectors, and `reach` is a ray's length in metres. A *wall* is any triangle whose material is opaque.
class Tracer {
public:
    Tracer(const LevelDraft& draft, const Bodies& bodies, const MaterialSampler& materials);

    /// The nearest hit, with stochastic transparency: a masked or blended surface stops the ray with a probability
    /// equal to its opacity. The seed decides the outcome.
    std::optional<TracedHit> nearest(Vec3 from, Vec3 along, std::uint32_t seed, float reach = infinity) const;
    /// The nearest hit on a wall. The ray passes through all masked and blended surfaces.
    std::optional<TracedHit> nearest_wall(Vec3 from, Vec3 along, float reach = infinity) const;
    bool has_wall_between(Vec3 from, Vec3 to) const;
    /// Casts a shadow ray, and returns the share of light that gets from one end to the other.
    float transmittance(Vec3 from, Vec3 along, float reach) const;

private:
    struct Query;
    using Scene = std::shared_ptr<RTCSceneTy>;

    /// A group's triangles for Embree, which numbers the opaque ones and the others separately.
    struct Group {
        Scene scene;
        /// For each of the two geometries, the soup's index of each of its triangles.
        std::array<std::vector<std::uint32_t>, 2> triangles;
    };

    Group make_group(Slice triangles, bool is_sky = false) const;
    /// Shortens an endless ray to where it meets a brush map's sky, so that it cannot hit other rooms beyond that.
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
    /// The sky faces of a brush map.
    Group sky_;
};

}  // namespace leafbin
