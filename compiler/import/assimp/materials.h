#pragma once

#include "compiler/import/conventions.h"

struct aiScene;
struct aiMaterial;

namespace leafbin {

SourceMaterial read_assimp_material(Import& import, const aiScene& scene, const aiMaterial& from, Exporter exporter);

}  // namespace leafbin
