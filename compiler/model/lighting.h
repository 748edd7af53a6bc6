// What goes into a bake, and what comes out.
#pragma once

#include "compiler/support/image.h"
#include "schemas/records.h"

namespace leafbin {

struct Sky {
    /// The radiance in cd/m². If there is an image, this multiplies it.
    std::optional<Vec3> color;
    /// An equirectangular panorama, with -Z in the middle, and the zenith is at the top. It may be empty.
    HdrImage image;
    /// A uniform radiance that the scene files state themselves, as brush maps do. It is added to the colour and the
    /// image.
    Vec3 of_scenes;
};

/// The texels of one lightmap, encoded as the Lightmap table of level.fbs describes.
struct DraftLightmap {
    std::vector<std::byte> irradiance;
    std::vector<std::byte> direction;
};

/// The result of the light stage, with the fields of the Lighting table in level.fbs. There are no lightmaps unless the
/// level is unwrapped, and the exposure is 0 unless it is baked too.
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
