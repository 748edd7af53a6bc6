// What gives light: lamps, the sky, and emissive triangles.
#pragma once

#include "compiler/light/tracer.h"
#include "leafbin/compiler.h"
#include "runtime/level/light_formats.h"

namespace leafbin {

struct SizedLamp : Lamp {
    /// In metres, or for a sun, in radians.
    float radius = 0;
};

/// Emissive triangles that are close together, and are chosen as one.
struct Emitter {
    struct Member {
        std::uint32_t body = 0;
        std::uint32_t triangle = 0;
        /// The power of this part and those before it.
        float power_so_far = 0;
    };

    Box bounds;
    std::vector<Member> members;

    float power() const { return members.back().power_so_far; }
};

class Sources {
public:
    /// A scene that has no light of any kind gets a sunny day.
    Sources(const LevelDraft& draft, const Bodies& bodies, const MaterialSampler& materials, const Tracer& tracer,
            const CompileOptions& options);

    /// The sky's radiance in a direction, without those bright spots of it that have become lamps.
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

/// Light from an emissive triangle is found in two ways: by aiming at it, and by rays that happen to hit it. Aiming
/// suits one that is small or far, and this is the share that is counted that way.
constexpr float light_sampling_weight(float area, float distance) {
    return distance * distance / (distance * distance + 4 * area);
}

}  // namespace leafbin
