#pragma once

#include <functional>

#include "compiler/import/conventions.h"

struct aiScene;

namespace leafbin {

/// Adds the scene's nodes under the model's root, with their meshes, materials and animation. Nodes keep Assimp's
/// names. Cameras and lights are left to the caller, who can also amend each material before it is added.
void convert_assimp_nodes(Import& import, const aiScene& scene, Exporter exporter,
                          const std::function<void(Material&)>& amend = {});

}  // namespace leafbin
