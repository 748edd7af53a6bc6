// The cameras and lights of a 3DS file, read from the file itself. Assimp places them twice, takes a lens's millimetres
// for degrees, adds a spot's two angles together, and forgets where any that is animated looks.
#pragma once

#include "compiler/import/import.h"

namespace leafbin {

/// Both of these are placed in the file's own coordinates, whatever node they belong to.
struct Camera3ds {
    std::string name;
    Affine pose;
    Lens lens;
};

struct Light3ds {
    std::string name;
    Affine pose;
    Light light;
};

struct CamerasAndLights3ds {
    std::vector<Camera3ds> cameras;
    std::vector<Light3ds> lights;
};

CamerasAndLights3ds read_3ds_cameras_and_lights(Import& import, std::span<const std::byte> file);

}  // namespace leafbin
