// What gives light: lamps, the sky, and emissive triangles.
#pragma once

#include "compiler/light/tracer.h"
#include "leafbin/compiler.h"
#include "runtime/level/light_formats.h"

namespace leafbin {

/// A lamp with a size, which gives its shadows a penumbra.
struct SizedLamp : Lamp {
    /// In metres, or for a sun, in radians.
    float radius = 0;
};

/// The lamp as it would be if it shone in all directions. That bounds the light that it gives near a point.
inline Lamp without_cone(Lamp lamp) {
    lamp.cone_scale = 0;
    lamp.cone_offset = 1;
    return lamp;
}

/// A cluster of emissive triangles that are close together. Light sampling picks an emitter first, and then one of its
/// members in proportion to its power.
struct Emitter {
    struct Member {
        std::uint32_t body = 0;
        std::uint32_t triangle = 0;
        /// The power of this member and those before it, as luminance times area, in candela.
        float power_so_far = 0;
    };

    Box bounds;
    /// There is at least one.
    std::vector<Member> members;

    float power() const {
        assert(!members.empty());
        return members.back().power_so_far;
    }
};

class Sources {
public:
    /// A scene that has no light of any kind gets a sunny day.
    Sources(const LevelDraft& draft, const Bodies& bodies, const MaterialSampler& materials, const Tracer& tracer,
            const CompileOptions& options);

    /// The sky's radiance in a direction, in cd/m², without the bright spots that have become suns.
    Vec3 sky_toward(Vec3 direction) const;

    std::vector<SizedLamp> lamps;
    std::vector<Emitter> emitters;
    /// The names of the lights that are closely surrounded by opaque surfaces, as inside the model of a bulb.
    std::vector<std::string> shut_in;

private:
    void make_lamps_of_bright_spots();

    Vec3 even_sky_;
    HdrImage sky_image_;
};

/// The multiple importance sampling weight of light sampling, for a point on an emissive triangle of `area` square
/// metres that is `distance` metres away. A gather ray that hits the triangle gets one minus this weight, so the light
/// is counted once. The weight is a heuristic of size and distance, and not of the two densities: light sampling suits
/// a triangle that is small or far, and gather rays one that fills the view.
constexpr float light_sampling_weight(float area, float distance) {
    return distance * distance / (distance * distance + 4 * area);
}

}  // namespace leafbin
