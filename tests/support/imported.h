// Looks at what a reader made of a file.
#pragma once

#include <gmock/gmock.h>

#include "cli/inspect/gather.h"
#include "tests/support/levels.h"

namespace leafbin::test {

inline void expect_at(Vec3 got, Vec3 wanted, float tolerance = 2e-3F) {
    EXPECT_LT(length(got - wanted), tolerance) << got.x << " " << got.y << " " << got.z;
}

inline const Material& material_called(const Level& level, const std::string& name) {
    const auto found = std::ranges::find(level.materials(), name, &Material::name);
    if (found == level.materials().end()) throw std::runtime_error("no material " + name);
    return *found;
}

inline Rgba8 top_left_texel(const Level& level, const TextureMap& map) {
    if (map.texture == none) throw std::runtime_error("no texture");
    const Texture& texture = level.textures()[map.texture];
    return image_of_mip(texture.format, texture.mips[0]).pixels[0];
}

inline Scene scene_posed_at(const Level& level, double seconds) {
    Scene scene = *scene_of(level);
    scene.animate(seconds);
    scene.update();
    return scene;
}

}  // namespace leafbin::test
