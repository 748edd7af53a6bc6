// Lays out the file with FlatBuffers, table by table, as schemas/level.fbs describes it.
#include <cstring>

#include "compiler/model/options.h"
#include "compiler/write/buffers.h"
#include "compiler/write/encode_texture.h"
#include "compiler/write/object_table.h"
#include "compiler/write/stage.h"
#include "level_generated.h"
#include "runtime/level/header.h"

namespace leafbin {
namespace {

template <class T>
using Offset = flatbuffers::Offset<T>;

// The places of repairs are only for the report's plan, so an even sample of at most this many is stored.
constexpr std::size_t max_repair_sites = 4096;
// Bulk data starts at a multiple of this many bytes, so that it can be used where it lies in a mapped file.
constexpr std::uint32_t bulk_alignment = 16;

// Everything that goes into the file: the draft, and the parts of it that have been encoded.
struct LevelParts : LevelDraft {
    bool has_render_data = true;
    Buffers buffers;
    std::vector<EncodedTexture> encoded_textures;
    std::vector<Property> options;
    std::vector<MeshInstance> stored_instances;
    std::vector<Vec3> lightmap_offsets;
    std::vector<std::byte> object_table;
};

LevelParts encode_parts(LevelDraft draft, const CompileOptions& options) {
    LevelParts parts{std::move(draft), options.render_data};
    parts.encoded_textures = encode_textures(std::move(parts.textures), parts.materials, options.lossless_textures);
    const BufferFormat format{options.render_data ? parts.attributes : 0, options.max_vertices <= 0xFFFF ? 2U : 4U,
                              options.compress};
    parts.buffers = encode_buffers(parts.soup, parts.packing, parts.tree.leaves, format);
    if (options.objects) parts.object_table = pack_objects(parts);
    parts.soup = {};
    for (const DraftInstance& instance : parts.instances) parts.lightmap_offsets.push_back(instance.lightmap_offset);
    for (const DraftInstance& instance : std::exchange(parts.instances, {}))
        parts.stored_instances.push_back(
            {instance_at(instance.transform).rows, instance.color, count_of(parts.meshes) + instance.mesh});
    std::ranges::move(parts.instanced_meshes, std::back_inserter(parts.meshes));
    parts.options = describe_options(options);
    const std::vector<Vec3> sites = std::exchange(parts.repair_sites, {});
    for (std::size_t at = 0; at < sites.size(); at += sites.size() / max_repair_sites + 1)
        parts.repair_sites.push_back(sites[at]);
    return parts;
}

// Returns an upper bound on the size of the file. FlatBuffers aborts past 2 GiB, so the size must be checked before
// building.
std::size_t size_bound(const LevelParts& parts) {
    // These are generous allowances, in bytes, for what FlatBuffers adds: offsets, lengths, vtables and padding.
    constexpr std::size_t table_overhead = 96;
    constexpr std::size_t vector_overhead = 24;
    constexpr std::size_t root_overhead = 4096;
    std::size_t size = root_overhead;
    const auto add = [&](const auto&... lists) { ((size += std::span(lists).size_bytes() + vector_overhead), ...); };
    const auto add_properties = [&](std::span<const Property> properties) {
        for (const Property& property : properties) add(property.key, property.value);
    };
    add(parts.buffers.bins, parts.buffers.triangle_boxes, parts.packing.batches, parts.tree.nodes, parts.tree.leaves,
        parts.blend_tree.pieces, parts.blend_tree.faces, parts.blend_tree.splits, parts.repair_sites,
        parts.buffers.buffers, parts.detail_areas, parts.materials, parts.encoded_textures, parts.meshes, parts.nodes,
        parts.stored_instances, parts.object_table);
    add(parts.lightmap_offsets, parts.lighting.lamps, parts.lighting.probes, parts.lighting.probe_keys);
    for (const DraftLightmap& map : parts.lighting.lightmaps)
        add(map.irradiance, map.direction, std::array<std::byte, table_overhead>{});
    size += table_overhead * parts.materials.size();
    for (const StoredBuffer& buffer : parts.buffers.buffers) add(buffer.vertices, buffer.indices);
    for (const DetailArea& area : parts.detail_areas) add(area.name);
    for (const Material& material : parts.materials) {
        add(material.name);
        add_properties(material.properties);
    }
    for (const EncodedTexture& texture : parts.encoded_textures) add(texture.name, texture.data);
    for (const DraftMesh& mesh : parts.meshes) add(mesh.name, mesh.levels, mesh.impostors);
    for (const std::span<const std::byte> level : parts.embedded_levels)
        add(level, std::array<std::byte, table_overhead>{});
    for (const NodeDesc& node : parts.nodes) {
        add(node.name, node.custom_kind, node.level.path, node.lod_distances, node.tracks);
        add_properties(node.properties);
        for (const Track& track : node.tracks) add(track.keys);
        for (const ConvexVolume& volume : node.volumes) add(volume.planes, std::array<std::byte, table_overhead>{});
    }
    add_properties(parts.options);
    return size;
}

// Each table's parts are made in a fixed order, and never as the arguments of one call, whose order of evaluation
// differs between C++ compilers.
class LevelWriter {
public:
    LevelWriter(LevelParts& parts, std::size_t size) : parts_(parts), builder_(size) {}

    std::span<const std::byte> write() {
        const auto embedded = each(parts_.embedded_levels);
        const auto textures = each(parts_.encoded_textures);
        const auto lighting = convert(parts_.lighting);
        const auto [geometry, buffers] = vertex_buffers();
        const auto objects = bytes(parts_.object_table);
        const auto [instances, packed_instances] = plain_or_packed<fb::MeshInstance>(parts_.stored_instances);
        const auto triangle_boxes = bytes(parts_.buffers.triangle_boxes);
        const auto repair_sites = structs<fb::Vec3>(parts_.repair_sites);
        const auto pieces = structs<fb::BlendPiece>(parts_.blend_tree.pieces);
        const auto faces = structs<fb::BlendFace>(parts_.blend_tree.faces);
        const auto splits = structs<fb::BlendSplit>(parts_.blend_tree.splits);
        const auto [batches, packed_batches] = plain_or_packed<fb::Range>(parts_.packing.batches);
        const auto [leaves, packed_leaves] = plain_or_packed<fb::Leaf>(parts_.tree.leaves);
        const auto [nodes, packed_nodes] = plain_or_packed<fb::Node>(parts_.tree.nodes);
        const auto bins = structs<fb::Bin>(parts_.buffers.bins);
        const auto areas = each(parts_.detail_areas);
        const auto materials = each(parts_.materials);
        const auto meshes = each(parts_.meshes);
        const auto scene_nodes = each(parts_.nodes);
        const auto options = each(parts_.options);
        // A level that uses nothing of version 2 says that it is version 1, so that older runtimes can load it.
        const bool suits_version_1 = parts_.stored_instances.empty() && lighting.IsNull() &&
                                     std::ranges::all_of(parts_.materials, &Material::is_solid);
        const fb::Header header(suits_version_1 ? 1 : 2, 0, 0, 0);
        const BufferFormat format = parts_.buffers.format;
        fb::FinishLevelBuffer(
            builder_,
            fb::CreateLevel(builder_, &header, as<fb::DVec3>(parts_.origin), as<fb::Box>(parts_.tree.bounds),
                            parts_.has_render_data, format.attributes, static_cast<std::uint8_t>(format.index_size * 8),
                            buffers, geometry, bins, batches, nodes, leaves, triangle_boxes, {}, {}, {}, pieces, faces,
                            splits, areas, materials, textures, meshes, scene_nodes, embedded, options,
                            parts_.tolerance.metres, repair_sites, packed_batches, packed_nodes, packed_leaves, {}, {},
                            instances, packed_instances, objects, lighting));
        return std::as_bytes(std::span(builder_.GetBufferPointer(), builder_.GetSize()));
    }

private:
    template <class Stored, class Value>
    static const Stored* as(const Value& value) {
        static_assert(sizeof(Stored) == sizeof(Value));
        return reinterpret_cast<const Stored*>(&value);
    }

    template <class Stored, class Record>
    Offset<flatbuffers::Vector<const Stored*>> structs(const std::vector<Record>& records) {
        if (records.empty()) return {};
        return builder_.CreateVectorOfStructs(as<Stored>(records[0]), records.size());
    }

    template <class Stored, class Record>
    std::pair<Offset<flatbuffers::Vector<const Stored*>>, Offset<fb::PackedStructs>> plain_or_packed(
        const std::vector<Record>& records) {
        static_assert(sizeof(Record) % 4 == 0 && sizeof(Record) <= 256, "meshoptimizer's vertex codec needs this");
        if (!parts_.buffers.format.compressed || records.empty()) return {structs<Stored>(records), {}};
        std::vector<std::byte> encoded = compress_records(std::as_bytes(std::span(records)), sizeof(Record));
        return {{}, fb::CreatePackedStructs(builder_, count_of(records), bytes(encoded))};
    }

    // Stores a vector of bytes and frees it, so that bulk data is not held twice.
    Offset<flatbuffers::Vector<std::uint8_t>> bytes(std::vector<std::byte>& data) {
        const std::vector<std::byte> taken = std::move(data);
        return copied_bytes(taken);
    }

    Offset<flatbuffers::Vector<std::uint8_t>> copied_bytes(std::span<const std::byte> data) {
        if (data.empty()) return {};
        builder_.ForceVectorAlignment(data.size(), 1, bulk_alignment);
        return builder_.CreateVector(as<std::uint8_t>(data[0]), data.size());
    }

    Offset<flatbuffers::String> text(const std::string& value) {
        return value.empty() ? Offset<flatbuffers::String>() : builder_.CreateString(value);
    }

    std::pair<Offset<flatbuffers::Vector<std::uint8_t>>, Offset<flatbuffers::Vector<Offset<fb::VertexBuffer>>>>
    vertex_buffers() {
        const auto padded = [](const std::vector<std::byte>& part) {
            return (count_of(part) + bulk_alignment - 1) / bulk_alignment * bulk_alignment;
        };
        std::uint32_t size = 0;
        for (const StoredBuffer& buffer : parts_.buffers.buffers)
            size += padded(buffer.vertices) + padded(buffer.indices);
        if (size == 0) return {};
        std::uint8_t* start = nullptr;
        builder_.ForceVectorAlignment(size, 1, bulk_alignment);
        const auto geometry = builder_.CreateUninitializedVector(size, &start);
        std::vector<Slice> places;
        std::uint32_t end = 0;
        for (StoredBuffer& buffer : parts_.buffers.buffers) {
            for (std::vector<std::byte>* part : {&buffer.vertices, &buffer.indices}) {
                places.push_back({end, count_of(*part)});
                std::memcpy(start + end, part->data(), part->size());
                std::fill(start + places.back().end(), start + end + padded(*part), 0);
                end += padded(*part);
                *part = std::vector<std::byte>();
            }
        }
        const fb::Codec codec = parts_.buffers.format.compressed ? fb::Codec::Meshopt : fb::Codec::None;
        std::vector<Offset<fb::VertexBuffer>> tables;
        for (const StoredBuffer& buffer : parts_.buffers.buffers) {
            const Slice* own = &places[2 * tables.size()];
            tables.push_back(fb::CreateVertexBuffer(builder_, buffer.vertex_count, buffer.index_count,
                                                    as<fb::Box>(buffer.bounds), codec, as<fb::Slice>(own[0]),
                                                    as<fb::Slice>(own[1])));
        }
        return {geometry, builder_.CreateVector(tables)};
    }

    Offset<fb::Texture> convert(EncodedTexture& texture) {
        const auto data = bytes(texture.data);
        return fb::CreateTexture(builder_, text(texture.name), texture.width, texture.height,
                                 static_cast<fb::TextureFormat>(texture.format), texture.srgb, data);
    }

    Offset<fb::Lightmap> convert(DraftLightmap& map) {
        const auto direction = bytes(map.direction);
        return fb::CreateLightmap(builder_, bytes(map.irradiance), direction);
    }

    Offset<fb::Lighting> convert(Lighting& lighting) {
        if (lighting.lightmaps.empty()) return {};
        const auto lightmaps = each(lighting.lightmaps);
        const auto offsets = structs<fb::Vec3>(parts_.lightmap_offsets);
        const auto lamps = structs<fb::Lamp>(lighting.lamps);
        const auto probes = structs<fb::Probe>(lighting.probes);
        // FlatBuffers does not align an empty vector for its elements, and the runtime of 1.1 then refuses the level.
        Offset<flatbuffers::Vector<std::uint64_t>> keys;
        if (!lighting.probe_keys.empty()) keys = builder_.CreateVector(lighting.probe_keys);
        return fb::CreateLighting(builder_, lighting.width, lighting.height, lighting.texel_size, lightmaps, offsets,
                                  lighting.lux_per_unit, lighting.exposure, lamps, as<fb::ProbeGrid>(lighting.grid),
                                  probes, keys);
    }

    Offset<fb::ConvexVolume> convert(const ConvexVolume& volume) {
        return fb::CreateConvexVolume(builder_, as<fb::Box>(volume.bounds), structs<fb::Vec4>(volume.planes));
    }

    Offset<fb::EmbeddedLevel> convert(std::span<const std::byte> file) {
        return fb::CreateEmbeddedLevel(builder_, copied_bytes(file));
    }

    Offset<fb::DetailArea> convert(const DetailArea& area) {
        return fb::CreateDetailArea(builder_, text(area.name), as<fb::Box>(area.bounds), area.value);
    }

    Offset<fb::Property> convert(const Property& property) {
        const auto value = text(property.value);
        return fb::CreateProperty(builder_, text(property.key), value);
    }

    Offset<fb::TextureMap> convert(const TextureMap& map) {
        if (map.texture == none) return {};
        return fb::CreateTextureMap(builder_, map.texture, map.uv_set, static_cast<fb::Wrap>(map.wrap_u),
                                    static_cast<fb::Wrap>(map.wrap_v), static_cast<fb::Filter>(map.mag_filter),
                                    static_cast<fb::Filter>(map.min_filter), static_cast<fb::MipFilter>(map.mip_filter),
                                    map.offset.x, map.offset.y, map.scale.x, map.scale.y, map.rotation);
    }

    Offset<fb::Material> convert(const Material& m) {
        const std::array maps{convert(m.maps[0]), convert(m.maps[1]), convert(m.maps[2]), convert(m.maps[3]),
                              convert(m.occlusion_map)};
        const auto properties = each(m.properties);
        return fb::CreateMaterial(builder_, text(m.name), as<fb::Vec4>(m.base_color), as<fb::Vec3>(m.emissive),
                                  m.metallic, m.roughness, m.normal_scale, static_cast<fb::AlphaMode>(m.alpha),
                                  m.alpha_cutoff, m.two_sided, m.unlit, m.collision_only, maps[0], maps[1], maps[2],
                                  maps[3], maps[4], m.occlusion_strength, properties, m.is_solid);
    }

    Offset<fb::Mesh> convert(const DraftMesh& mesh) {
        const auto levels = structs<fb::MeshLevel>(mesh.levels);
        const auto impostors = structs<fb::Impostor>(mesh.impostors);
        return fb::CreateMesh(builder_, text(mesh.name), as<fb::Box>(mesh.bounds), levels, impostors,
                              mesh.impostor_error, mesh.tree.root != none ? as<fb::MeshTree>(mesh.tree) : nullptr);
    }

    Offset<fb::Track> convert(const Track& track) {
        return fb::CreateTrack(builder_, static_cast<fb::Channel>(track.channel), track.step,
                               structs<fb::Key>(track.keys));
    }

    Offset<fb::SceneNode> convert(const NodeDesc& node) {
        const auto distances = node.lod_distances.empty() ? Offset<flatbuffers::Vector<float>>()
                                                          : builder_.CreateVector(node.lod_distances);
        const auto tracks = each(node.tracks);
        const auto properties = each(node.properties);
        const auto custom_kind = text(node.custom_kind);
        const auto volumes = each(node.volumes);
        Offset<fb::Lens> lens;
        Offset<fb::Light> light;
        Offset<fb::LevelLink> link;
        if (node.kind == NodeKind::camera) {
            lens = fb::CreateLens(builder_, node.lens.fov_y, node.lens.near_distance, node.lens.far_distance,
                                  node.lens.ortho_height);
        } else if (node.kind == NodeKind::light) {
            const Light& l = node.light;
            light = fb::CreateLight(builder_, static_cast<fb::LightType>(l.type), as<fb::Vec3>(l.color), l.intensity,
                                    l.range, l.inner_angle, l.outer_angle, l.is_baked, l.softness);
        } else if (node.kind == NodeKind::level) {
            link = fb::CreateLevelLink(builder_, text(node.level.path), node.level.embedded,
                                       as<fb::Box>(node.level.bounds));
        }
        return fb::CreateSceneNode(builder_, text(node.name), static_cast<fb::NodeKind>(node.kind), node.parent,
                                   as<fb::Vec3>(node.transform.position), as<fb::Vec4>(node.transform.rotation),
                                   as<fb::Vec3>(node.transform.scale), as<fb::Vec3>(node.model_scale),
                                   as<fb::Vec4>(node.color), static_cast<fb::Pass>(node.pass), node.mesh,
                                   node.active_child, distances, node.upright, lens, light, tracks, node.loop_seconds,
                                   link, custom_kind, properties, volumes);
    }

    template <class Items>
    auto each(Items& items) -> Offset<flatbuffers::Vector<decltype(convert(items[0]))>> {
        if (items.empty()) return {};
        // A FlatBuffer is built back to front.
        std::vector<decltype(convert(items[0]))> tables(items.size());
        for (std::size_t at = items.size(); at-- > 0;) tables[at] = convert(items[at]);
        return builder_.CreateVector(tables);
    }

    LevelParts& parts_;
    flatbuffers::FlatBufferBuilder builder_;
};

}  // namespace

std::vector<std::byte> write_level(LevelDraft draft, Context& context) {
    context.begin_stage("write");
    LevelParts parts = encode_parts(std::move(draft), context.options());
    const std::size_t size = size_bound(parts);
    if (size > max_file_size) {
        fail(
            "the level would take {} MiB, past the limit of 2 GiB: compile it as several levels under one world script",
            size >> 20U);
    }
    LevelWriter writer(parts, size);
    const std::span<const std::byte> built = writer.write();
    assert(built.size() <= size);
    std::vector<std::byte> file(built.begin(), built.end());
    seal(file);
    return file;
}

}  // namespace leafbin
