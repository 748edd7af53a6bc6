// FBX itself has only Lambert and Phong materials. Blender puts its own values in some of their slots. Maya and 3ds Max
// add the settings of their physically based materials beside them, under names like "Maya|baseColor".
#include <numbers>

#include "compiler/import/classic_material.h"
#include "compiler/import/fbx/parts.h"
#include "compiler/support/base64.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// How many layered or wrapping textures are followed to find the one with a file. It also ends a cycle of them.
constexpr int max_texture_depth = 8;
// Blender writes roughness as a Phong exponent, the square of this many times the smoothness.
constexpr float root_of_highest_shininess = 10;

using Names = std::initializer_list<std::string_view>;

// Spells the programs' names alike: "Maya|TEX_color_map" becomes "|texcolormap". FBX's own names stay as they are.
std::string plain_name(std::string_view property) {
    if (property.find('|') == std::string_view::npos) return std::string(property);
    std::string name = lower_case(property.substr(property.rfind('|')));
    std::erase(name, '_');
    return name;
}

class MaterialReader {
public:
    MaterialReader(Import& import, const FbxDocument& document, const FbxObject& from,
                   std::span<const std::string_view> uv_sets)
        : import_(import), document_(document), from_(from), uv_sets_(uv_sets) {
        for (const FbxRecord& property : from.properties())
            full_names_.try_emplace(plain_name(property.value().bytes), property.value().bytes);
        for (const FbxLink& link : from.sources) {
            if (link.object->type().ends_with("Texture"))
                unread_maps_.try_emplace(plain_name(link.property), link.object);
        }
        is_physical_ = !full_name({"|basecolor", "|diffusecolor"}).empty();
    }

    SourceMaterial read() {
        material_.name = from_.name;
        material_.two_sided = number({"|doublesided"}, 0) != 0;
        document_.add_user_properties(from_, material_.properties);
        read_color();
        read_opacity();
        read_finish();
        read_emission();
        material_.occlusion_map = take_map({"|texaomap", "|aomap", "|ambientocclusionmap"});
        material_.occlusion_strength = number({"|ambientocclusion"}, 1);
        material_.maps[Material::normal_map] = take_map({"|texnormalmap", "|normmap", "|normalmap", "|normalcamera",
                                                         "|bumpmap", "|geometrynormalmap", "NormalMap", "Bump"});
        // Maya and 3ds Max leave BumpFactor at 0 where they do not use it.
        const float strength = number({"|bumpmapamt", "|normal", "BumpFactor"}, 1);
        if (material_.maps[Material::normal_map].texture != none && (strength != 0 || is_blender()))
            material_.normal_scale = strength;
        count_unread_maps();
        settle_classic_material(source_, import_);
        return std::move(source_);
    }

private:
    bool is_blender() const { return document_.exporter() == Exporter::blender; }

    // The first of the names that the material has a value for.
    std::string_view full_name(Names names) const {
        for (const std::string_view name : names) {
            const auto found = full_names_.find(name);
            const std::string_view full = found != full_names_.end() ? found->second : name;
            if (!from_.values(full).empty()) return full;
        }
        return {};
    }

    float number(Names names, float fallback) const {
        return static_cast<float>(from_.number(full_name(names), fallback));
    }
    Vec3 color(Names names, Vec3 fallback) const { return Vec3(from_.vector(full_name(names), DVec3(fallback))); }

    void read_color() {
        material_.maps[Material::base_color_map] =
            take_map({"|basecolormap", "|texcolormap", "|basecolor", "|diffusecolormap", "DiffuseColor"});
        // A texture takes the colour's place, and does not multiply it.
        if (material_.maps[Material::base_color_map].texture != none) return;
        const float weight = is_physical_ ? number({"|base", "|baseweight"}, 1) : number({"DiffuseFactor"}, 1);
        material_.base_color =
            with_w(color({"|basecolor", "|diffusecolor", "DiffuseColor", "Diffuse"}, {0.8F, 0.8F, 0.8F}) * weight, 1);
    }

    void read_opacity() {
        const Vec3 tint = color({"TransparentColor"}, {1, 1, 1});
        const float classic =
            is_blender() ? 1 - number({"TransparencyFactor"}, 0)
                         : number({"Opacity"}, 1 - number({"TransparencyFactor"}, 0) * (tint.x + tint.y + tint.z) / 3);
        const float glass =
            number({"|transparency", "|transmission", "|transmissionweight"}, 0) * number({"|enabletransmission"}, 1);
        const float opacity = is_physical_ ? number({"|opacity"}, 1) * (1 - glass_clearness * glass) : classic;
        const TextureMap map = take_map({"|cutoutmap", "|opacitymap", "|alphamap", "|texmaskmap", "|opacity",
                                         "TransparentColor", "TransparencyFactor"});
        // Some exporters write transparency where opacity belongs. None of them means a wholly invisible material.
        material_.base_color.w = opacity > 0 && map.texture == none ? opacity : 1;
        set_opacity_map(source_, map, import_);
    }

    void read_finish() {
        const bool is_glossiness = number({"|roughnessinv"}, 0) != 0 || number({"|useglossiness"}, 0) == 1;
        const float from_phong =
            1 - std::sqrt(std::max(number({"Shininess", "ShininessExponent"}, 0), 0.0F)) / root_of_highest_shininess;
        const float stated =
            number({"|roughness", "|specularroughness", "|glossiness"}, is_glossiness ? 1 - from_phong : from_phong);
        material_.roughness = is_glossiness ? 1 - stated : stated;
        material_.metallic =
            is_blender() ? number({"ReflectionFactor"}, 0) : number({"|metalness", "|metallic", "|basemetalness"}, 0);
        set_roughness_map(source_,
                          is_blender() ? take_map({"ShininessExponent", "Shininess"})
                                       : take_map({"|roughnessmap", "|texroughnessmap", "|specularroughness",
                                                   "|specularroughnessmap", "|glossinessmap"}),
                          import_, is_glossiness ? ChannelSource{.at_black = 1, .at_white = 0} : ChannelSource{});
        set_metallic_map(source_,
                         is_blender()
                             ? take_map({"ReflectionFactor"})
                             : take_map({"|metalnessmap", "|texmetallicmap", "|metalness", "|basemetalnessmap"}),
                         import_);
    }

    void read_emission() {
        TextureMap& map = material_.maps[Material::emissive_map];
        map = take_map({"|emitcolormap", "|texemissivemap", "|emissioncolor", "|emissioncolormap", "|emissionmap",
                        "EmissiveColor"});
        const float strength = is_physical_ ? number({"|emission", "|emissiveintensity", "|emissionweight"}, 1)
                                            : number({"EmissiveFactor"}, 1);
        material_.emissive =
            (map.texture != none
                 ? Vec3{1, 1, 1}
                 : color({"|emitcolor", "|emissive", "|emissioncolor", "EmissiveColor", "Emissive"}, {})) *
            strength;
    }

    // Reads the first of these maps that is there and switched on. The others are the same map under other names.
    TextureMap take_map(Names names) {
        const FbxObject* texture = nullptr;
        for (const std::string_view name : names) {
            const auto found = unread_maps_.find(name);
            if (found == unread_maps_.end()) continue;
            if (texture == nullptr && is_switched_on(found->first)) texture = found->second;
            unread_maps_.erase(found);
        }
        return texture != nullptr ? read_map(*texture) : TextureMap{};
    }

    bool is_switched_on(const std::string& map) const {
        return number({map + "on", map.starts_with("|tex") ? "|use" + map.substr(4) : ""}, 1) != 0;
    }

    void count_unread_maps() {
        for (const auto& [name, texture] : unread_maps_) {
            // These are the surroundings of Maya's viewport, and not part of the material.
            if (name.ends_with("cube") || name == "|texbrdflut" || !is_switched_on(name)) continue;
            import_.drop(fmt::format("maps of a material's {}", name.substr(name.starts_with('|') ? 1 : 0, 40)));
        }
    }

    // Layered textures, and nodes such as 3ds Max's Normal Bump, have the texture with the file connected to them.
    const FbxObject* with_file(const FbxObject& texture, int depth) {
        if (!texture.record->child("FileName").value().bytes.empty() ||
            !texture.record->child("RelativeFilename").value().bytes.empty())
            return &texture;
        if (texture.type() == "LayeredTexture" && texture.parts("Texture").size() > 1)
            import_.drop("layers of textures; bake them into one");
        const auto inner = std::ranges::find_if(
            texture.sources, [](const FbxLink& link) { return link.object->type().ends_with("Texture"); });
        return inner != texture.sources.end() && depth < max_texture_depth ? with_file(*inner->object, depth + 1)
                                                                           : nullptr;
    }

    // A file that several textures use is embedded with only one of them.
    std::vector<std::byte> embedded_file(std::string_view name) const {
        for (const FbxObject* video : document_.objects("Video")) {
            const FbxRecord& record = *video->record;
            if (record.child("Filename").value().bytes != name &&
                record.child("RelativeFilename").value().bytes != name)
                continue;
            std::string content;
            for (const FbxValue& part : record.child("Content").values) content += part.bytes;
            if (content.empty()) continue;
            const std::span bytes = std::as_bytes(std::span(content));
            return document_.text().empty() ? std::vector(bytes.begin(), bytes.end()) : from_base64(content);
        }
        return {};
    }

    std::uint32_t image_of(const FbxObject& texture) {
        const std::string_view relative = texture.record->child("RelativeFilename").value().bytes;
        const std::string_view absolute = texture.record->child("FileName").value().bytes;
        for (const std::string_view name : {relative, absolute}) {
            const std::vector<std::byte> file = name.empty() ? std::vector<std::byte>() : embedded_file(name);
            if (!file.empty()) return import_.add_image(std::string(name.substr(name.find_last_of("/\\") + 1)), file);
        }
        const Path folder = folder_of(import_.path);
        const bool is_only_absolute =
            relative.empty() || (!import_.files.find(relative, import_.files.places_around(folder)) &&
                                 import_.files.find(absolute, std::array{folder}));
        return import_.find_image(is_only_absolute ? absolute : relative, folder);
    }

    TextureMap read_map(const FbxObject& connected) {
        const FbxObject* texture = with_file(connected, 0);
        const auto named_set =
            texture != nullptr ? std::ranges::find(uv_sets_, texture->text("UVSet")) : uv_sets_.end();
        const std::ptrdiff_t uv_set = named_set != uv_sets_.end() ? named_set - uv_sets_.begin() : 0;
        if (texture == nullptr || uv_set > 1) {
            import_.drop(texture == nullptr ? "procedural textures; bake them to images"
                                            : "textures on a third set of coordinates");
            return {};
        }
        const auto wrap = [&](const char* mode) { return texture->number(mode, 0) != 0 ? Wrap::clamp : Wrap::repeat; };
        TextureMap map{image_of(*texture), static_cast<std::uint8_t>(uv_set), wrap("WrapModeU"), wrap("WrapModeV")};
        const Vec3 scale(texture->vector("Scaling", {1, 1, 1}));
        const Vec3 offset(texture->vector("Translation", {}));
        // FBX's angles are in degrees, but Blender writes this one in radians.
        const double turn = texture->vector("Rotation", {}).z * (is_blender() ? 1 : std::numbers::pi / 180);
        set_transform_with_v_up(map, {scale.x, scale.y}, static_cast<float>(turn), {offset.x, offset.y});
        return map;
    }

    Import& import_;
    const FbxDocument& document_;
    const FbxObject& from_;
    std::span<const std::string_view> uv_sets_;
    /// These two are keyed by plain_name().
    std::map<std::string, std::string_view, std::less<>> full_names_;
    std::map<std::string, const FbxObject*, std::less<>> unread_maps_;
    bool is_physical_ = false;
    SourceMaterial source_{.infer_alpha = true};
    Material& material_ = source_.material;
};

}  // namespace

std::uint32_t add_fbx_material(Import& import, const FbxDocument& document, const FbxObject& material,
                               std::span<const std::string_view> uv_sets) {
    return import.add_material(MaterialReader(import, document, material, uv_sets).read());
}

}  // namespace leafbin
