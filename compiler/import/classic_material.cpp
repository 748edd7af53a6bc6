// Packs separate grey maps into the channels of glTF's textures, and allows for the habits of older formats.
#include "compiler/import/classic_material.h"

#include "compiler/support/angles.h"
#include "compiler/support/image.h"

namespace leafbin {
namespace {

// A height map is grey, and a normal map is mostly blue.
bool is_height_map(const SourceImage& source) {
    // The channels of a grey pixel may differ by less than this, out of 255, after lossy compression.
    constexpr int grey_tolerance = 16;
    const std::optional<Image> image = decode_image(source.file);
    if (!image) return false;
    return std::ranges::all_of(image->pixels, [](Rgba8 p) {
        return std::abs(p[0] - p[2]) < grey_tolerance && std::abs(p[1] - p[2]) < grey_tolerance;
    });
}

// `slot` is the texture that the channel is packed into. The first map to use it decides how it is sampled.
void set_channel(TextureMap& slot, bool is_in_use, ChannelSource& channel, const TextureMap& map, Import& import) {
    const auto placing = [](const TextureMap& m) { return std::tie(m.uv_set, m.offset, m.scale, m.rotation); };
    if (is_in_use && placing(slot) != placing(map))
        import.drop("placings of opacity, roughness or metalness maps that differ from the map they are merged with");
    if (!is_in_use) {
        slot = map;
        slot.texture = none;
    }
    channel.image = map.texture;
}

}  // namespace

void set_opacity_map(SourceMaterial& source, const TextureMap& map, Import& import, ChannelSource how) {
    if (map.texture == none) return;
    TextureMap& slot = source.material.maps[Material::base_color_map];
    source.opacity = how;
    set_channel(slot, slot.texture != none, source.opacity, map, import);
}

void set_roughness_map(SourceMaterial& source, const TextureMap& map, Import& import, ChannelSource how) {
    if (map.texture == none) return;
    source.roughness = how;
    set_channel(source.material.maps[Material::metallic_roughness_map], source.metallic.image != none, source.roughness,
                map, import);
    source.material.roughness = 1;
}

void set_metallic_map(SourceMaterial& source, const TextureMap& map, Import& import) {
    if (map.texture == none) return;
    set_channel(source.material.maps[Material::metallic_roughness_map], source.roughness.image != none, source.metallic,
                map, import);
    source.material.metallic = 1;
}

// Our v runs down the image, so the transform is applied between two flips of v.
void set_transform_with_v_up(TextureMap& map, Vec2 scale, float radians, Vec2 offset) {
    const double degrees = radians * (180 / std::numbers::pi);
    map.scale = scale;
    map.rotation = radians;
    map.offset = {offset.x - static_cast<float>(sin_degrees(degrees)) * scale.y,
                  1 - static_cast<float>(cos_degrees(degrees)) * scale.y - offset.y};
}

void settle_classic_material(SourceMaterial& source, Import& import) {
    Material& material = source.material;
    // In these formats a texture replaces the colour and does not multiply it, so exporters often leave the colour
    // black.
    if (material.maps[Material::base_color_map].texture != none && material.base_color.xyz() == Vec3{}) {
        material.base_color = {1, 1, 1, material.base_color.w};
    }
    if (material.maps[Material::emissive_map].texture != none && material.emissive == Vec3{})
        material.emissive = {1, 1, 1};
    if (source.opacity.image == material.maps[Material::base_color_map].texture) source.opacity = {};

    // The "bump" slot of these formats holds either a normal map or a height map, and a level can use only the first.
    TextureMap& bump = material.maps[Material::normal_map];
    if (bump.texture != none && is_height_map(import.assets.images[bump.texture])) {
        bump = {};
        material.normal_scale = 1;
        import.drop("height maps; bake them to normal maps");
    }
}

}  // namespace leafbin
