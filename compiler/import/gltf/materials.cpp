// Reads glTF materials, with their textures and samplers.
#include "compiler/import/classic_material.h"
#include "compiler/import/gltf/parts.h"
#include "runtime/level/sampler_codes.h"

namespace leafbin {
namespace {

// A setting that is missing, or has a number that glTF does not know, keeps its default.
void read_sampler(const Json& sampler, TextureMap& map) {
    const auto has = [&](const char* key, int code) { return std::cmp_equal(natural(sampler, key, 0), code); };
    for (const Wrap wrap : {Wrap::repeat, Wrap::clamp, Wrap::mirror}) {
        if (has("wrapS", wrap_code(wrap))) map.wrap_u = wrap;
        if (has("wrapT", wrap_code(wrap))) map.wrap_v = wrap;
    }
    for (const Filter filter : {Filter::linear, Filter::nearest}) {
        if (has("magFilter", filter_code(filter))) map.mag_filter = filter;
        for (const MipFilter mips : {MipFilter::linear, MipFilter::nearest, MipFilter::off}) {
            if (!has("minFilter", filter_code(filter, mips))) continue;
            map.min_filter = filter;
            map.mip_filter = mips;
        }
    }
}

// A texture can offer its image in several formats. KTX2 comes last, because there it usually needs a Basis decoder.
const Json& image_index_of(const Json& texture) {
    for (const Json* holder :
         {&extension(texture, "EXT_texture_webp"), &texture, &extension(texture, "MSFT_texture_dds")}) {
        if (!member(*holder, "source").is_null()) return member(*holder, "source");
    }
    return member(extension(texture, "KHR_texture_basisu"), "source");
}

void count_unread_extensions(const Json& material, Import& import) {
    constexpr std::array<std::string_view, 4> known{"KHR_materials_emissive_strength",
                                                    "KHR_materials_pbrSpecularGlossiness", "KHR_materials_transmission",
                                                    "KHR_materials_unlit"};
    for (const auto& entry : member(material, "extensions").items()) {
        if (std::ranges::count(known, entry.key()) == 0 && !entry.value().empty())
            import.drop(fmt::format("what {} adds to materials", entry.key().substr(0, 60)));
    }
}

AlphaMode alpha_mode_named(const std::string& name) {
    if (name == "MASK") return AlphaMode::mask;
    return name == "BLEND" ? AlphaMode::blend : AlphaMode::opaque;
}

Vec2 vector2(const Json& object, const char* key, double fallback) {
    const auto [x, y] = reals<2>(object, key, {fallback, fallback});
    return {static_cast<float>(x), static_cast<float>(y)};
}

Vec4 color(const Json& object, const char* key) {
    const auto [r, g, b, a] = reals<4>(object, key, {1, 1, 1, 1});
    return {static_cast<float>(r), static_cast<float>(g), static_cast<float>(b), static_cast<float>(a)};
}

}  // namespace

std::uint32_t GltfMaterials::read_image(const Json& index) {
    const Json& image = document_.entry("images", index);
    const std::string uri = text(image, "uri");
    const std::string name =
        text(image, "name").empty() ? fmt::format("image {}", natural(index)) : text(image, "name");
    if (uri.empty()) return import_.add_image(name, document_.view(member(image, "bufferView")));
    if (const auto data = document_.inline_data(uri)) return import_.add_image(name, *data);
    // Some exporters do not percent-encode the names of files.
    const std::array folder{folder_of(import_.path)};
    const bool is_literal = !import_.files.find(percent_decoded(uri), folder) && import_.files.find(uri, folder);
    return import_.find_image(is_literal ? uri : percent_decoded(uri), folder[0]);
}

std::uint32_t GltfMaterials::image(const Json& index) {
    const auto [known, is_new] = images_.try_emplace(natural(index));
    if (is_new) known->second = read_image(index);
    return known->second;
}

TextureMap GltfMaterials::read_map(const Json& info) {
    if (info.is_null()) return {};
    const Json& texture = document_.entry("textures", member(info, "index"));
    const Json& source = image_index_of(texture);
    const Json& transform = extension(info, "KHR_texture_transform");
    const std::size_t uv_set = natural(transform, "texCoord", natural(info, "texCoord", 0));
    if (source.is_null() || uv_set > 1) {
        import_.drop(source.is_null() ? "textures with no image that can be read"
                                      : "textures on a third set of coordinates");
        return {};
    }
    TextureMap map{.texture = image(source),
                   .uv_set = static_cast<std::uint8_t>(uv_set),
                   .offset = vector2(transform, "offset", 0),
                   .scale = vector2(transform, "scale", 1),
                   .rotation = real(transform, "rotation", 0)};
    if (texture.contains("sampler")) read_sampler(document_.entry("samplers", texture["sampler"]), map);
    return map;
}

void GltfMaterials::read_glossiness(const Json& glossy, SourceMaterial& source) {
    Material& material = source.material;
    const float glossiness = real(glossy, "glossinessFactor", 1);
    material.base_color = color(glossy, "diffuseFactor");
    material.maps[Material::base_color_map] = read_map(member(glossy, "diffuseTexture"));
    material.maps[Material::metallic_roughness_map] = {};
    material.metallic = 0;
    material.roughness = 1 - glossiness;
    // The glossiness is in the texture's alpha.
    set_roughness_map(source, read_map(member(glossy, "specularGlossinessTexture")), import_,
                      {.channel = 3, .at_black = 1, .at_white = 1 - glossiness});
}

// Glass that stayed opaque would hide, and occlude, what is behind it.
void GltfMaterials::read_transmission(const Json& glass, SourceMaterial& source) {
    const float opacity = 1 - glass_clearness * real(glass, "transmissionFactor", 0);
    if (opacity >= 1) return;
    source.material.alpha = AlphaMode::blend;
    set_opacity_map(source, read_map(member(glass, "transmissionTexture")), import_,
                    {.at_black = 1, .at_white = opacity});
    if (source.opacity.image == none) source.material.base_color.w *= opacity;
}

SourceMaterial GltfMaterials::read(const Json& from) {
    const Json& pbr = member(from, "pbrMetallicRoughness");
    const Json& glossy = extension(from, "KHR_materials_pbrSpecularGlossiness");
    const std::string alpha = text(from, "alphaMode");
    Material material{
        .name = text(from, "name"),
        .base_color = color(pbr, "baseColorFactor"),
        .emissive = Vec3(vector3(from, "emissiveFactor", {})) *
                    real(extension(from, "KHR_materials_emissive_strength"), "emissiveStrength", 1),
        .metallic = real(pbr, "metallicFactor", 1),
        .roughness = real(pbr, "roughnessFactor", 1),
        .normal_scale = real(member(from, "normalTexture"), "scale", 1),
        .alpha = alpha_mode_named(alpha),
        .alpha_cutoff = real(from, "alphaCutoff", 0.5F),
        .two_sided = member(from, "doubleSided") == true,
        .unlit = !extension(from, "KHR_materials_unlit").is_null(),
        .maps = {read_map(member(pbr, "baseColorTexture")), read_map(member(from, "emissiveTexture")),
                 read_map(member(pbr, "metallicRoughnessTexture")), read_map(member(from, "normalTexture"))},
        .occlusion_map = read_map(member(from, "occlusionTexture")),
        .occlusion_strength = real(member(from, "occlusionTexture"), "strength", 1),
        .properties = properties_of(from)};
    SourceMaterial source{std::move(material)};
    if (!glossy.is_null()) read_glossiness(glossy, source);
    read_transmission(extension(from, "KHR_materials_transmission"), source);
    count_unread_extensions(from, import_);
    return source;
}

std::uint32_t GltfMaterials::material(const Json& index) {
    if (index.is_null()) return import_.default_material();
    const auto [known, is_new] = materials_.try_emplace(natural(index));
    if (is_new) known->second = import_.add_material(read(document_.entry("materials", index)));
    return known->second;
}

}  // namespace leafbin
