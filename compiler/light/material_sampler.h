// What the materials do with light. Surfaces are matte: they reflect their base colour, less their metalness.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/model/map_sampler.h"

namespace leafbin {

/// A point of one of the soup's triangles, by its barycentric weights.
struct TrianglePoint {
    std::uint32_t triangle = 0;
    Vec3 weights;
};

/// It reads the draft, which must outlive it. Any number of threads may use it at once.
class MaterialSampler {
public:
    explicit MaterialSampler(const LevelDraft& draft);

    const Material& material_of(std::uint32_t triangle) const {
        return draft_.materials[draft_.soup.material_of(draft_.soup.triangles[triangle])];
    }
    /// The share of light that it reflects, blurred over about a lightmap's texel.
    Vec3 albedo(TrianglePoint point) const;
    /// The share of light that it stops.
    float opacity(TrianglePoint point) const;
    /// In cd/m².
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
