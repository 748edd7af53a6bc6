#include "compiler/import/classic_material.h"

#include "compiler/support/image.h"

namespace leafbin {
namespace {

bool is_height_map(const SourceImage& source) {
    const std::optional<Image> image = decode_image(source.file);
    return image && std::ranges::all_of(image->pixels, [](Rgba8 p) {
               return std::abs(p[0] - p[2]) < 16 && std::abs(p[1] - p[2]) < 16;
           });
}

}  // namespace

void settle_classic_material(SourceMaterial& source, Import& import) {
    Material& material = source.material;
    // In these formats a texture replaces the colour and does not multiply it, so exporters often leave the colour
    // black.
    if (material.maps[Material::base_color_map].texture != none && material.base_color.xyz() == Vec3{}) {
        material.base_color = {1, 1, 1, material.base_color.w};
    }
    if (material.maps[Material::emissive_map].texture != none && material.emissive == Vec3{})
        material.emissive = {1, 1, 1};
    if (source.opacity_image == material.maps[Material::base_color_map].texture) source.opacity_image = none;

    // The "bump" slot of these formats holds either a normal map or a height map, and a level can use only the first.
    TextureMap& bump = material.maps[Material::normal_map];
    if (bump.texture != none && is_height_map(import.assets.images[bump.texture])) {
        bump = {};
        import.drop("height maps");
    }
}

}  // namespace leafbin
