// What goes into a bake, and what comes out.
#pragma once

#include "compiler/support/image.h"
#include "schemas/records.h"

namespace leafbin {

struct Sky {
    /// In cd/m². If there is an image, this multiplies it.
    std::optional<Vec3> color;
    /// Longitude runs across it, with -Z in the middle, and the zenith is at the top. It may be empty.
    HdrImage image;
    /// The same from every direction, and added to those. Brush maps state this.
    Vec3 of_scenes;
};

/// As level.fbs describes it.
struct DraftLightmap {
    std::vector<std::byte> irradiance;
    std::vector<std::byte> direction;
};

/// It has no lightmaps unless the level is unwrapped, and an exposure of 0 unless it is baked too.
struct Lighting {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    float texel_size = 0;
    std::vector<DraftLightmap> lightmaps;
    float lux_per_unit = 1;
    float exposure = 0;
    std::vector<Lamp> lamps;
    ProbeGrid grid;
    std::vector<Probe> probes;
    std::vector<std::uint64_t> probe_keys;
};

}  // namespace leafbin
