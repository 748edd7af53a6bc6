// Assimp has one convention for cameras and lights, which several of its readers do not keep to. These functions put
// right what version 5.2.5 gives for each format, and say where too little is left to do that.
#pragma once

#include "compiler/import/import.h"

struct aiScene;
struct aiCamera;
struct aiLight;

namespace leafbin {

/// Afterwards the camera's field of view is the whole horizontal angle. Returns false, with a warning, if the camera
/// must be left out. `format` is the file's extension in lower case.
bool mend_camera(Import& import, std::string_view format, const aiScene& scene, aiCamera& camera);
/// The same for a light. Afterwards a spot's angles are across its whole cone.
bool mend_light(Import& import, std::string_view format, aiLight& light);

}  // namespace leafbin
