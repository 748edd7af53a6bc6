// The layer in front of Assimp: it reads through Files, gets text in one clean form, and has its log listened to.
#pragma once

#include <memory>

#include "compiler/import/import.h"

struct aiScene;

namespace leafbin {

/// Fails with Assimp's reason. Nothing in the scene is checked yet.
std::shared_ptr<const aiScene> load_with_assimp(Import& import);

}  // namespace leafbin
