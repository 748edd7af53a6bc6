// Runs Assimp. Its reads go through Files, so --root and the depfile cover them. Text is converted to plain UTF-8
// before Assimp sees it, and the losses that Assimp only logs become warnings.
#pragma once

#include <memory>

#include "compiler/import/import.h"

struct aiScene;

namespace leafbin {

/// A file's extension in lower case, or for a format that has several, its usual one.
std::string assimp_format_of(const Path& path);

/// Fails with Assimp's reason. Nothing in the scene is checked yet. If there are `contents`, Assimp reads them in place
/// of the file.
std::shared_ptr<const aiScene> load_with_assimp(Import& import, std::string_view contents = {});

}  // namespace leafbin
