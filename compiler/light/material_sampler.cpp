// Evaluates glTF's metallic-roughness materials as far as diffuse light needs them.
#include "compiler/light/material_sampler.h"

#include "compiler/light/bodies.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The longest side of the small copy of a texture, in texels. Smaller copies would mix the swatches of a palette, or
// the parts of an atlas.
constexpr std::uint32_t blurred_size = 128;

}  // namespace

MaterialSampler::MaterialSampler(const LevelDraft& draft) : draft_(draft), blurred_(draft.textures.size()) {
    // The textures stage must have made the materials.
    assert(draft.materials.size() >= draft.source_materials.size());
    for_each_index(blurred_.size(), 1, [&](std::uint32_t t) {
        const TextureImage& texture = draft.textures[t];
        if (texture.use == TextureUse::normals) return;
        const auto is_large = [](const Image& image) { return std::max(image.width, image.height) > blurred_size; };
        blurred_[t] = is_large(texture.image) ? halve(texture.image, texture.use) : texture.image;
        while (is_large(blurred_[t])) blurred_[t] = halve(blurred_[t], texture.use);
    });
    for (const Material& material : draft.materials) {
        const auto sampler = [&](Material::Map which, bool is_sharp) {
            const TextureMap& map = material.maps[which];
            if (map.texture == none) return MapSampler(map, nullptr);
            return MapSampler(map, is_sharp ? &draft.textures[map.texture].image : &blurred_[map.texture]);
        };
        maps_.push_back({.color = sampler(Material::base_color_map, false),
                         .alpha = sampler(Material::base_color_map, true),
                         .metalness = sampler(Material::metallic_roughness_map, false),
                         .emissive = sampler(Material::emissive_map, false)});
    }
}

Rgba8 MaterialSampler::read(MapSampler Maps::*map, TrianglePoint point) const {
    const Triangle& triangle = draft_.soup.triangles[point.triangle];
    const MapSampler& sampler = maps_[draft_.soup.material_of(triangle)].*map;
    Vec2 uv;
    for (std::size_t k = 0; k < 3; ++k) {
        const Vec2 own = sampler.coordinates_of(draft_.soup.vertices[triangle.vertices[k]]);
        uv = {uv.x + own.x * point.weights[k], uv.y + own.y * point.weights[k]};
    }
    return sampler.at(uv);
}

Vec3 MaterialSampler::albedo(TrianglePoint point) const {
    const Material& material = material_of(point.triangle);
    const Vec4 tint =
        interpolate_attribute(draft_.soup, draft_.soup.triangles[point.triangle], point.weights, &Vertex::color);
    const Vec3 color = product(product(decode_color(read(&Maps::color, point)), material.base_color), tint).xyz();
    // glTF keeps metalness in the blue channel.
    const float metalness = material.metallic * static_cast<float>(read(&Maps::metalness, point)[2]) / 255;
    return color * (1 - metalness);
}

float MaterialSampler::opacity(TrianglePoint point) const {
    const Material& material = material_of(point.triangle);
    if (material.alpha == AlphaMode::opaque) return 1;
    const float alpha =
        material.base_color.w * static_cast<float>(read(&Maps::alpha, point)[3]) / 255 *
        interpolate_attribute(draft_.soup, draft_.soup.triangles[point.triangle], point.weights, &Vertex::color).w;
    if (material.alpha == AlphaMode::blend) return std::clamp(alpha, 0.0F, 1.0F);
    return alpha >= material.alpha_cutoff ? 1 : 0;
}

Vec3 MaterialSampler::emission(TrianglePoint point) const {
    return max_each(product(material_of(point.triangle).emissive, decode_color(read(&Maps::emissive, point)).xyz()),
                    {});
}

}  // namespace leafbin
