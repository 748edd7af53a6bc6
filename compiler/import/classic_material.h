// Helps with the materials of formats that are older than glTF.
#pragma once

#include "compiler/import/import.h"

namespace leafbin {

/// These make a grey map one channel of the material's texture. `how` has the channel to read and its meaning, and gets
/// its image from `map`. The channels of a texture are sampled alike, so a map that is placed otherwise is warned of.
void set_opacity_map(SourceMaterial& source, const TextureMap& map, Import& import,
                     ChannelSource how = {.channel = ChannelSource::alpha_or_red});
void set_roughness_map(SourceMaterial& source, const TextureMap& map, Import& import, ChannelSource how = {});
void set_metallic_map(SourceMaterial& source, const TextureMap& map, Import& import);

/// Converts a transform that scales, rotates and then moves coordinates whose v runs up the image.
void set_transform_with_v_up(TextureMap& map, Vec2 scale, float radians, Vec2 offset);

/// Applies the habits of these formats to a material that has been read.
void settle_classic_material(SourceMaterial& source, Import& import);

}  // namespace leafbin
