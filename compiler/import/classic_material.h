// Converts the materials of formats that are older than glTF, which keep each property in an image of its own.
#pragma once

#include "compiler/import/import.h"

namespace leafbin {

/// Each of these three makes a grey map one channel of a texture of the material. `how` says which channel of the map's
/// image to read and what it means. All channels of a texture share one transform, so a map with another is warned of.
void set_opacity_map(SourceMaterial& source, const TextureMap& map, Import& import,
                     ChannelSource how = {.channel = ChannelSource::alpha_or_red});
void set_roughness_map(SourceMaterial& source, const TextureMap& map, Import& import, ChannelSource how = {});
void set_metallic_map(SourceMaterial& source, const TextureMap& map, Import& import);

/// Converts a transform that scales, rotates and then moves coordinates whose v runs up the image.
void set_transform_with_v_up(TextureMap& map, Vec2 scale, float radians, Vec2 offset);

/// Finishes a material that has been read: a black colour under a texture becomes white, and a height map is dropped.
void settle_classic_material(SourceMaterial& source, Import& import);

}  // namespace leafbin
