// The meshes that scripts make, each about its centre. `tile` is the metres that a texture spans, or 0 to stretch
// it once over each face.
#pragma once

#include "compiler/model/source_scene.h"

namespace leafbin {

SourceMesh make_box(Vec3 size, float tile, std::uint32_t material);
/// It faces +Z.
SourceMesh make_quad(Vec2 size, float tile, std::uint32_t material);
SourceMesh make_sphere(float radius, std::uint32_t segments, std::uint32_t material);

}  // namespace leafbin
