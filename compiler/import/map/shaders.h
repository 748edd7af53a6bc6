// What Quake 3's shader scripts say that matters to a compiler. Their animations and further passes are not read.
#pragma once

#include "compiler/import/import.h"
#include "compiler/model/map_meanings.h"

namespace leafbin {

struct MapShader {
    std::optional<TextureMeaning> meaning;
    /// Files that can stand for it, best first.
    std::vector<std::string> images;
    bool is_solid = true;
    bool two_sided = false;
    /// True if it adds to or tints what is behind it.
    bool is_translucent = false;
    double surface_light = 0;
    /// Red, green, blue, strength, and the degrees around and up to it. It is empty unless the shader has a sun.
    std::vector<double> sun;
};

/// Reads the .shader files in these folders. The keys are as a map spells them, without "textures/".
std::map<std::string, MapShader> read_shaders(Import& import, std::span<const Path> folders);

}  // namespace leafbin
