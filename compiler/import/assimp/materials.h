#pragma once

#include "compiler/import/import.h"

struct aiScene;
struct aiMaterial;

namespace leafbin {

std::uint32_t add_assimp_material(Import& import, const aiScene& scene, const aiMaterial& from);

}  // namespace leafbin
