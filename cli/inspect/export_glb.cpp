#include "cli/inspect/export_glb.h"

#include "cli/inspect/json.h"
#include "cli/inspect/lightmaps.h"
#include "compiler/support/buckets.h"
#include "compiler/support/failure.h"
#include "compiler/support/image.h"
#include "compiler/support/parallel.h"
#include "compiler/support/renumbering.h"
#include "runtime/level/material_maps.h"
#include "runtime/level/sampler_codes.h"

namespace leafbin {
namespace {

// glTF spells these as OpenGL's numbers.
constexpr int gl_float = 5126;
constexpr int gl_unsigned_int = 5125;

// The codes of the GLB container spell "glTF", "JSON" and "BIN" in ASCII.
constexpr std::uint32_t glb_magic = 0x46546C67;
constexpr std::uint32_t glb_json_chunk = 0x4E4F534A;
constexpr std::uint32_t glb_binary_chunk = 0x004E4942;
constexpr std::uint32_t glb_version = 2;
constexpr std::size_t glb_header_bytes = 12;
constexpr std::size_t glb_chunk_header_bytes = 8;

class GlbWriter {
public:
    explicit GlbWriter(const Gathered& gathered) : gathered_(gathered) {}

    std::vector<std::byte> write(DVec3 origin) {
        json_["asset"] = {{"version", "2.0"}, {"generator", "Leafbin"}, {"extras", {{"origin", to_array(origin)}}}};
        const Buckets<Triangle> triangles(gathered_.materials.size(), [&](auto add) {
            for (const Triangle& triangle : gathered_.soup.triangles)
                add(gathered_.soup.material_of(triangle), triangle);
        });
        OrderedJson primitives;
        for (std::uint32_t m = 0; m < triangles.size(); ++m) {
            // A glTF material has just one lightmap.
            const auto lightmap_of = [&](const Triangle& t) {
                return gathered_.soup.vertices[t.vertices[0]].lightmap.z;
            };
            std::vector<Triangle> own(triangles[m].begin(), triangles[m].end());
            std::ranges::stable_sort(own, {}, lightmap_of);
            for (auto first = own.begin(); first != own.end();) {
                const auto end = std::ranges::upper_bound(first, own.end(), lightmap_of(*first), {}, lightmap_of);
                primitives.push_back(primitive({first, end}, gathered_.materials[m]));
                first = end;
            }
        }
        add_images();
        json_["scene"] = 0;
        json_["scenes"].push_back({{"nodes", {0}}});
        json_["nodes"].push_back({{"name", "level"}});
        if (!primitives.empty()) {
            json_["nodes"][0]["mesh"] = append("meshes", {{"primitives", primitives}});
            json_["buffers"].push_back({{"byteLength", binary_.size()}});
        }
        return container();
    }

private:
    std::size_t append(const char* array, OrderedJson entry) {
        json_[array].push_back(std::move(entry));
        return json_[array].size() - 1;
    }

    void use_extension(OrderedJson& on, const char* name, OrderedJson value) {
        on["extensions"][name] = std::move(value);
        if (std::ranges::count(json_["extensionsUsed"], OrderedJson(name)) == 0)
            json_["extensionsUsed"].push_back(name);
    }

    std::size_t view(std::span<const std::byte> bytes) {
        const std::size_t index =
            append("bufferViews", {{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes.size()}});
        binary_.insert(binary_.end(), bytes.begin(), bytes.end());
        binary_.resize((binary_.size() + 3) / 4 * 4);
        return index;
    }

    template <class T>
    std::size_t accessor(const std::vector<T>& values) {
        return append("accessors", {{"bufferView", view(std::as_bytes(std::span(values)))},
                                    {"componentType", std::is_integral_v<T> ? gl_unsigned_int : gl_float},
                                    {"count", values.size()},
                                    {"type", sizeof(T) == 4 ? "SCALAR" : fmt::format("VEC{}", sizeof(T) / 4)}});
    }

    OrderedJson primitive(std::span<const Triangle> triangles, const GatheredMaterial& material) {
        Renumbering used;
        used.reset(triangles.size() * 3);
        std::vector<std::uint32_t> indices;
        for (const Triangle& triangle : triangles) {
            for (const std::uint32_t vertex : triangle.vertices) indices.push_back(used.number(vertex));
        }
        const auto column = [&]<class T>(T Vertex::*attribute) {
            std::vector<T> values;
            for (const std::uint32_t vertex : used.originals())
                values.push_back(gathered_.soup.vertices[vertex].*attribute);
            return values;
        };
        const std::vector<Vec3> positions = column(&Vertex::position);
        Box bounds;
        for (const Vec3 position : positions) bounds.add(position);
        OrderedJson attributes{{"POSITION", accessor(positions)}};
        json_["accessors"].back().update({{"min", to_array(bounds.min)}, {"max", to_array(bounds.max)}});

        // glTF has no way to say that only some vertices have a tangent, and no second set of coordinates without a
        // first.
        AttributeSet exported = gathered_.attributes;
        if (std::ranges::any_of(column(&Vertex::tangent), [](Vec4 tangent) { return tangent.w == 0; }))
            exported &= ~attribute_bit<&Vertex::tangent>;
        if ((exported & (attribute_bit<&Vertex::uv1> | attribute_bit<&Vertex::lightmap>)) != 0 ||
            reads_set(material.get(), 0))
            exported |= attribute_bit<&Vertex::uv0>;
        for_each_attribute([&](auto row) {
            if ((exported & bit_of(row)) != 0 && *row.gltf_name != '\0')
                attributes[row.gltf_name] = this->accessor(column(row.member));
        });
        OrderedJson described = describe(material);
        add_lightmap(material.level, column(&Vertex::lightmap), attributes, described);
        return {
            {"attributes", attributes}, {"indices", accessor(indices)}, {"material", append("materials", described)}};
    }

    // glTF has no lightmaps of its own, and MOZ_lightmap is the extension that most programs know.
    void add_lightmap(const Level& level, std::span<const Vec4> places, OrderedJson& attributes,
                      OrderedJson& material) {
        const auto index = static_cast<std::size_t>(places[0].z);
        if (index >= level.lightmaps().size()) return;
        const Lightmap& map = level.lightmaps()[index];
        std::vector<Vec2> coordinates;
        coordinates.reserve(places.size());
        for (const Vec4 place : places)
            coordinates.push_back({place.x / static_cast<float>(map.width), place.y / static_cast<float>(map.height)});
        const int set = attributes.contains("TEXCOORD_1") ? 2 : 1;
        attributes[fmt::format("TEXCOORD_{}", set)] = accessor(coordinates);
        attributes["_LIGHTMAP_BACK"] = accessor(back_shifts(places, map));
        if (map.irradiance.empty()) return;
        const auto [known, is_new] = lightmaps_.try_emplace(&map);
        if (is_new) {
            // The picture is for viewing. The light itself, with its whole range, is in the extras.
            const OrderedJson exact{{"width", map.width},
                                    {"height", map.height},
                                    {"lux_per_unit", map.lux_per_unit},
                                    {"rgb9e5_buffer_view", view(map.irradiance)},
                                    {"direction_buffer_view", view(map.direction)}};
            const std::size_t picture = view(encode_png(lightmap_picture(map, white_of(level), none)));
            known->second =
                append("textures", {{"source", append("images", {{"name", fmt::format("lightmap {}", index)},
                                                                 {"mimeType", "image/png"},
                                                                 {"bufferView", picture},
                                                                 {"extras", exact}})}});
        }
        use_extension(material, "MOZ_lightmap",
                      {{"index", known->second}, {"texCoord", set}, {"intensity", white_of(level)}});
    }

    // For each vertex, how far along u the texels of its triangle's back are from those of its front.
    static std::vector<float> back_shifts(std::span<const Vec4> places, const Lightmap& map) {
        std::vector<float> shifts;
        shifts.reserve(places.size());
        for (const Vec4 place : places) shifts.push_back(place.w / static_cast<float>(map.width));
        return shifts;
    }

    OrderedJson describe(const Level& level, const TextureMap& map) {
        const Texture* texture = &level.textures()[map.texture];
        auto known = std::ranges::find(images_, texture, &PendingImage::texture);
        if (known == images_.end())
            known = images_.insert(known,
                                   {texture, append("images", {{"name", texture->name}, {"mimeType", "image/png"}})});
        const std::size_t image = known->index;
        const std::size_t sampler = append("samplers", {{"wrapS", wrap_code(map.wrap_u)},
                                                        {"wrapT", wrap_code(map.wrap_v)},
                                                        {"magFilter", filter_code(map.mag_filter)},
                                                        {"minFilter", filter_code(map.min_filter, map.mip_filter)}});
        OrderedJson info{{"index", append("textures", {{"source", image}, {"sampler", sampler}})},
                         {"texCoord", map.uv_set}};
        if (map.offset != Vec2{} || map.scale != Vec2{1, 1} || map.rotation != 0) {
            use_extension(info, "KHR_texture_transform",
                          {{"offset", {map.offset.x, map.offset.y}},
                           {"scale", {map.scale.x, map.scale.y}},
                           {"rotation", map.rotation}});
        }
        return info;
    }

    OrderedJson describe(const GatheredMaterial& gathered) {
        const Material& m = gathered.get();
        const float strength = std::max(largest(m.emissive), 1.0F);
        const Vec3 color = min_each(max_each(m.base_color.xyz(), {}), {1, 1, 1});
        OrderedJson pbr{{"baseColorFactor", {color.x, color.y, color.z, m.base_color.w}},
                        {"metallicFactor", m.metallic},
                        {"roughnessFactor", m.roughness}};
        OrderedJson json{{"name", m.name},
                         {"emissiveFactor", to_array(m.emissive / strength)},
                         {"alphaMode", std::array{"OPAQUE", "MASK", "BLEND"}[static_cast<std::size_t>(m.alpha)]},
                         {"doubleSided", m.two_sided}};
        const auto add_map = [&](OrderedJson& to, const char* key, std::size_t map) {
            if (maps_of(m)[map]->texture != none) to[key] = describe(gathered.level, *maps_of(m)[map]);
        };
        add_map(pbr, "baseColorTexture", Material::base_color_map);
        add_map(pbr, "metallicRoughnessTexture", Material::metallic_roughness_map);
        add_map(json, "emissiveTexture", Material::emissive_map);
        add_map(json, "normalTexture", Material::normal_map);
        add_map(json, "occlusionTexture", occlusion_map);
        json["pbrMetallicRoughness"] = pbr;
        if (json.contains("occlusionTexture")) json["occlusionTexture"]["strength"] = m.occlusion_strength;
        for (const Property& property : m.properties) json["extras"][property.key] = property.value;
        if (json.contains("normalTexture")) json["normalTexture"]["scale"] = m.normal_scale;
        if (m.alpha == AlphaMode::mask) json["alphaCutoff"] = m.alpha_cutoff;
        if (m.unlit) use_extension(json, "KHR_materials_unlit", OrderedJson::object());
        if (strength > 1) use_extension(json, "KHR_materials_emissive_strength", {{"emissiveStrength", strength}});
        return json;
    }

    void add_images() {
        std::vector<std::vector<std::byte>> files(images_.size());
        for_each_index(images_.size(), 1, [&](std::uint32_t k) {
            files[k] = encode_png(image_of_mip(images_[k].texture->format, images_[k].texture->mips[0]));
        });
        for (std::size_t k = 0; k < images_.size(); ++k) {
            const std::size_t stored = view(files[k]);
            json_["images"][images_[k].index]["bufferView"] = stored;
        }
    }

    std::vector<std::byte> container() const {
        std::string json = to_text(json_, -1);
        json.resize((json.size() + 3) / 4 * 4, ' ');
        const std::size_t size = glb_header_bytes + glb_chunk_header_bytes + json.size() +
                                 (binary_.empty() ? 0 : glb_chunk_header_bytes + binary_.size());
        if (size > none) fail("the export would be past glTF's limit of 4 GiB");
        std::vector<std::byte> file;
        file.reserve(size);
        const auto put = [&](const auto& items) {
            std::ranges::copy(std::as_bytes(std::span(items)), std::back_inserter(file));
        };
        put(std::array{glb_magic, glb_version, static_cast<std::uint32_t>(size)});
        put(std::array{count_of(json), glb_json_chunk});
        put(json);
        if (!binary_.empty()) put(std::array{count_of(binary_), glb_binary_chunk});
        put(binary_);
        return file;
    }

    const Gathered& gathered_;
    OrderedJson json_;
    std::vector<std::byte> binary_;
    /// An entry of "images" that add_images() is yet to encode.
    struct PendingImage {
        const Texture* texture;
        std::size_t index;
    };
    std::vector<PendingImage> images_;
    /// The entry of "textures" for each lightmap that has been written.
    std::map<const Lightmap*, std::size_t> lightmaps_;
};

}  // namespace

std::vector<std::byte> export_glb(const Gathered& gathered, DVec3 origin) {
    return GlbWriter(gathered).write(origin);
}

}  // namespace leafbin
