// Reads a level's lightmaps back, as numbers and as pictures.
#pragma once

#include "compiler/support/image.h"
#include "leafbin/level.h"

namespace leafbin {

/// The lux on the side of the static surface at `point` that `normal` points out of, read as a renderer reads it.
/// Returns nothing if no drawn surface is within a centimetre. The level must be baked.
std::optional<Vec3> lightmap_irradiance(const Level& level, Vec3 point, Vec3 normal);

/// The lux that pictures of a baked level's lightmaps show as white.
float white_of(const Level& level);
/// A picture of a lightmap. It skips texels, so that no side is longer than `largest`.
Image lightmap_picture(const Lightmap& map, float white, std::uint32_t largest);
/// Pictures of the first `most` lightmaps, shrunk in the same way, with each triangle coloured by how large its texels
/// are. The level must have lightmaps.
std::vector<Image> density_pictures(const Level& level, std::uint32_t most, std::uint32_t largest);

}  // namespace leafbin
