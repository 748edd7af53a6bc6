// Reads the materials at points on triangles. The baker takes every surface to be Lambertian, with an albedo of its
// base colour times (1 - metallic).
#pragma once

#include "compiler/model/draft.h"
#include "compiler/model/map_sampler.h"

namespace leafbin {

/// A point of one of the soup's triangles, by its barycentric weights.
struct TrianglePoint {
    std::uint32_t triangle = 0;
    Vec3 weights;
};

/// The draft must outlive the sampler. Any number of threads may sample at once.
class MaterialSampler {
public:
    explicit MaterialSampler(const LevelDraft& draft);

    const Material& material_of(std::uint32_t triangle) const {
        return draft_.materials[draft_.soup.material_of(draft_.soup.triangles[triangle])];
    }
    /// The share of light that the surface reflects. It comes from a small copy of the texture, as a rough stand-in for
    /// the mean over a lightmap's texel.
    Vec3 albedo(TrianglePoint point) const;
    /// The share of light that the surface stops. It comes from the full texture, so cut-outs keep their shape.
    float opacity(TrianglePoint point) const;
    /// The radiance that the surface emits, in cd/m².
    Vec3 emission(TrianglePoint point) const;

private:
    struct Maps {
        MapSampler color, alpha, metalness, emissive;
    };

    Rgba8 read(MapSampler Maps::*map, TrianglePoint point) const;

    const LevelDraft& draft_;
    /// Small copies of the draft's textures.
    std::vector<Image> blurred_;
    /// For each material.
    std::vector<Maps> maps_;
};

}  // namespace leafbin
