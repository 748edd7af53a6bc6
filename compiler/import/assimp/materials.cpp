// Converts a material that Assimp has loaded, with its textures.
#include "compiler/import/assimp/materials.h"

#include <assimp/scene.h>

#include "compiler/import/classic_material.h"
#include "compiler/support/angles.h"
#include "compiler/support/image.h"

namespace leafbin {
namespace {

std::uint32_t add_embedded(Import& import, const aiTexture& texture, const std::string& reference) {
    const std::string name = reference.substr(reference.find_last_of("/\\") + 1);
    if (texture.pcData == nullptr) return import.add_image(name, {});
    if (texture.mHeight == 0)
        return import.add_image(name, {reinterpret_cast<const std::byte*>(texture.pcData), texture.mWidth});
    Image image{texture.mWidth, texture.mHeight};
    for (const aiTexel& texel : std::span(texture.pcData, std::size_t{image.width} * image.height))
        image.pixels.push_back({texel.r, texel.g, texel.b, texel.a});
    return import.add_image(name, encode_png(image));
}

Wrap wrap_of(int mode) {
    if (mode == aiTextureMapMode_Mirror) return Wrap::mirror;
    return mode == aiTextureMapMode_Clamp || mode == aiTextureMapMode_Decal ? Wrap::clamp : Wrap::repeat;
}

// Assimp's v runs up the image, and it turns coordinates about the image's middle.
void set_transform(const aiUVTransform& from, TextureMap& map) {
    const auto cosine = static_cast<float>(cos_degrees(from.mRotation / radians_in_degree));
    const auto sine = static_cast<float>(sin_degrees(from.mRotation / radians_in_degree));
    const Vec2 top_left{from.mTranslation.x - 0.5F, from.mScaling.y + from.mTranslation.y - 0.5F};
    map.scale = {from.mScaling.x, from.mScaling.y};
    map.rotation = from.mRotation;
    map.offset = {0.5F + cosine * top_left.x - sine * top_left.y, 0.5F - (sine * top_left.x + cosine * top_left.y)};
}

TextureMap read_map(Import& import, const aiScene& scene, const aiMaterial& from,
                    std::initializer_list<aiTextureType> types) {
    for (const aiTextureType type : types) {
        aiString reference;
        if (from.Get(AI_MATKEY_TEXTURE(type, 0), reference) != AI_SUCCESS || reference.length == 0) continue;
        const auto setting = [&](const char* key, unsigned key_type, unsigned index) {
            int value = 0;
            from.Get(key, key_type, index, value);
            return value;
        };
        const aiTexture* embedded = scene.GetEmbeddedTexture(reference.C_Str());
        TextureMap map{.texture = embedded != nullptr ? add_embedded(import, *embedded, reference.C_Str())
                                                      : import.find_image(reference.C_Str(), folder_of(import.path)),
                       .uv_set = static_cast<std::uint8_t>(setting(AI_MATKEY_UVWSRC(type, 0)) == 1),
                       .wrap_u = wrap_of(setting(AI_MATKEY_MAPPINGMODE_U(type, 0))),
                       .wrap_v = wrap_of(setting(AI_MATKEY_MAPPINGMODE_V(type, 0)))};
        if (aiUVTransform transform; from.Get(AI_MATKEY_UVTRANSFORM(type, 0), transform) == AI_SUCCESS)
            set_transform(transform, map);
        return map;
    }
    return {};
}

}  // namespace

SourceMaterial read_assimp_material(Import& import, const aiScene& scene, const aiMaterial& from, Exporter exporter) {
    SourceMaterial source{{.name = from.GetName().C_Str()}, true};
    Material& material = source.material;
    aiColor4D color(1, 1, 1, 1);
    aiColor3D emissive(0, 0, 0);
    float opacity = 1;
    int two_sided = 0;
    if (from.Get(AI_MATKEY_BASE_COLOR, color) != AI_SUCCESS) from.Get(AI_MATKEY_COLOR_DIFFUSE, color);
    from.Get(AI_MATKEY_COLOR_EMISSIVE, emissive);
    from.Get(AI_MATKEY_OPACITY, opacity);
    from.Get(AI_MATKEY_TWOSIDED, two_sided);
    from.Get(AI_MATKEY_METALLIC_FACTOR, material.metallic);
    // Blender writes metalness to Collada as reflectivity.
    if (exporter == Exporter::blender) from.Get(AI_MATKEY_REFLECTIVITY, material.metallic);
    from.Get(AI_MATKEY_ROUGHNESS_FACTOR, material.roughness);
    // Some exporters write transparency where opacity belongs. None of them means a wholly invisible material, so 0 is
    // taken as opaque.
    material.base_color = {color.r, color.g, color.b, opacity > 0 ? opacity : 1};
    material.emissive = {emissive.r, emissive.g, emissive.b};
    material.two_sided = two_sided != 0;
    material.maps = {
        read_map(import, scene, from, {aiTextureType_BASE_COLOR, aiTextureType_DIFFUSE}),
        read_map(import, scene, from, {aiTextureType_EMISSION_COLOR, aiTextureType_EMISSIVE}),
        {},
        read_map(import, scene, from, {aiTextureType_NORMALS, aiTextureType_NORMAL_CAMERA, aiTextureType_HEIGHT})};
    set_opacity_map(source, read_map(import, scene, from, {aiTextureType_OPACITY}), import);
    set_roughness_map(source, read_map(import, scene, from, {aiTextureType_DIFFUSE_ROUGHNESS}), import);
    set_metallic_map(source, read_map(import, scene, from, {aiTextureType_METALNESS}), import);
    material.occlusion_map = read_map(import, scene, from, {aiTextureType_AMBIENT_OCCLUSION, aiTextureType_LIGHTMAP});
    // Collada's ambient map is taken for baked light, but some exporters only repeat the colour map in it.
    if (material.occlusion_map.texture == material.maps[Material::base_color_map].texture) material.occlusion_map = {};
    for (const auto& [type, name] : {std::pair(aiTextureType_SPECULAR, "specular"),
                                     {aiTextureType_SHININESS, "shininess"},
                                     {aiTextureType_REFLECTION, "reflection"},
                                     {aiTextureType_DISPLACEMENT, "displacement"}})
        import.drop(fmt::format("maps of a material's {}", name), from.GetTextureCount(type));
    // In Collada a map takes the colour's place, and Assimp fills that in with grey.
    if (material.maps[Material::base_color_map].texture != none && material.base_color.xyz() == Vec3{0.6F, 0.6F, 0.6F})
        material.base_color = {1, 1, 1, material.base_color.w};
    settle_classic_material(source, import);
    return source;
}

}  // namespace leafbin
