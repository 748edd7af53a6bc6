// Fills in a LevelData from the FlatBuffer. Bulk data stays in the file and is only pointed at. Small tables, such as
// materials and nodes, are copied into plain structs and checked on the way.
#ifdef LEAFBIN_COMPRESSION
#include <meshoptimizer.h>
#endif

#include <bit>

#include "level_generated.h"
#include "runtime/level/load_steps.h"
#include "runtime/level/texture_format.h"
#include "runtime/level/vertex_format.h"

namespace leafbin {
namespace {

template <class T>
using Tables = flatbuffers::Vector<flatbuffers::Offset<T>>;

class TableReader {
public:
    explicit TableReader(LevelData& level) : level_(level), budget_(level.file.size()) {}

    Fault read(const fb::Level& from, std::vector<std::span<const std::byte>>& embedded_files) {
        require(from.header() != nullptr, "it has no header");
        require((from.attributes() & ~all_attributes) == 0, "unknown vertex attributes");
        require(from.index_bits() == 16 || from.index_bits() == 32, "indices are neither 16 nor 32 bits");
        if (!fault_.empty()) return fault_;
        level_.version = from.header()->version();
        level_.origin = value(from.origin(), DVec3{});
        level_.bounds = value(from.bounds(), Box{});
        level_.has_render_data = from.has_render_data();
        level_.layout = layout_for(from.attributes());
        level_.index_size = from.index_bits() / 8U;
        level_.tolerance = from.tolerance();
        level_.bins = records<Bin>(from.bins());
        level_.batches = records<Batch>(from.ranges(), from.packed_ranges());
        level_.tree_nodes = records<Node>(from.nodes(), from.packed_nodes());
        level_.leaves = records<Leaf>(from.leaves(), from.packed_leaves());
        level_.triangle_boxes = records<std::byte>(from.triangle_boxes());
        if (from.occluders() != nullptr) level_.flat_occluder_count = from.occluders()->size();
        if (from.packed_occluders() != nullptr) level_.flat_occluder_count = from.packed_occluders()->count();
        level_.blend_pieces = records<BlendPiece>(from.blend_pieces());
        level_.blend_faces = records<BlendFace>(from.blend_faces());
        level_.blend_splits = records<BlendSplit>(from.blend_splits());
        level_.instances = records<MeshInstance>(from.instances(), from.packed_instances());
        level_.objects = records<std::byte>(from.objects());
        const std::uint32_t own_leaves = level_.tree_nodes.empty() ? 0 : level_.tree_nodes[0].leaves.count;
        require(level_.instances.size() <= own_leaves, "it has more instances than leaves");
        level_.first_instance_leaf = own_leaves - count_of(level_.instances);
        level_.repair_sites = records<Vec3>(from.repair_sites());
        if (from.geometry() != nullptr)
            geometry_ = std::as_bytes(std::span(from.geometry()->data(), from.geometry()->size()));
        level_.vertex_buffers = each(from.vertex_buffers());
        level_.detail_areas = each(from.detail_areas());
        level_.textures = each(from.textures());
        level_.materials = each(from.materials());
        level_.meshes = each(from.meshes());
        level_.scene_nodes = each(from.scene_nodes());
        level_.options = each(from.options());
        if (from.lighting() != nullptr) read_lighting(*from.lighting());
        embedded_files = each(from.embedded_levels());
        check_node_links(embedded_files.size());
        return fault_;
    }

private:
    // Records the first fault. Reading goes on after one, so the result says whether the value is safe to use.
    bool require(bool condition, const char* otherwise) {
        if (!condition && fault_.empty()) fault_ = otherwise;
        return condition;
    }

    // Counts bytes that are read against the size of the file. FlatBuffers lets many tables point at one vector, so a
    // small file could otherwise ask for unbounded work. The compiler never writes such a file.
    bool spend(std::size_t bytes) {
        if (!require(bytes <= budget_, "its tables overlap")) return false;
        budget_ -= bytes;
        return true;
    }

    // Views a vector of the schema's structs as the plain structs that have the same layout.
    template <class Record, class Stored>
    std::span<const Record> records(const flatbuffers::Vector<Stored>* from) {
        static_assert(sizeof(Record) == sizeof(std::remove_pointer_t<Stored>));
        // An empty vector need not be aligned for its elements, so nothing may point at it.
        if (from == nullptr || from->size() == 0 || !spend(from->size() * sizeof(Record))) return {};
        return {reinterpret_cast<const Record*>(from->Data()), from->size()};
    }

    template <class Record, class Stored>
    std::span<const Record> records(const flatbuffers::Vector<Stored>* plain, const fb::PackedStructs* packed) {
        if (packed == nullptr) return records<Record>(plain);
        const std::span<const std::byte> bytes =
            decompress(records<std::byte>(packed->data()), packed->count(), sizeof(Record), Packed::records);
        return {reinterpret_cast<const Record*>(bytes.data()), bytes.size() / sizeof(Record)};
    }

    template <class Record, class Stored>
    std::vector<Record> copied(const flatbuffers::Vector<Stored>* from) {
        const std::span<const Record> all = records<Record>(from);
        return {all.begin(), all.end()};
    }

    template <class Value, class Stored>
    static Value value(const Stored* from, Value fallback) {
        static_assert(sizeof(Value) == sizeof(Stored));
        return from != nullptr ? LevelData::load<Value>(reinterpret_cast<const std::byte*>(from)) : fallback;
    }

    // Converts one of the schema's enumerations to the public one that has the same values.
    template <class Enum, class Stored>
    Enum choice(Stored stored) {
        if (!require(stored <= Stored::MAX, "an enumeration has an unknown value")) return {};
        return static_cast<Enum>(stored);
    }

    std::string text(const flatbuffers::String* from) {
        return from != nullptr && spend(from->size()) ? from->str() : "";
    }

    enum class Packed : std::uint8_t { records, indices };

#ifdef LEAFBIN_COMPRESSION
    std::span<const std::byte> decompress(std::span<const std::byte> from, std::size_t count, std::size_t size,
                                          Packed kind) {
        // The index codec takes at least a byte for each triangle.
        const std::size_t best_ratio = kind == Packed::records ? max_compression_ratio : 3 * size;
        if (!fault_.empty() || !require(count * size <= from.size() * best_ratio, "a compressed buffer is too short"))
            return {};
        std::vector<std::byte>& to = level_.unpacked.emplace_back(count * size);
        const auto* bytes = reinterpret_cast<const unsigned char*>(from.data());
        auto* decode = meshopt_decodeVertexBuffer;
        if (kind == Packed::indices) decode = meshopt_decodeIndexBuffer;
        require(count == 0 || decode(to.data(), count, size, bytes, from.size()) == 0, "a buffer does not decompress");
        return to;
    }
#else
    std::span<const std::byte> decompress(std::span<const std::byte> /*from*/, std::size_t /*count*/,
                                          std::size_t /*size*/, Packed /*kind*/) {
        require(false, cannot_decompress);
        return {};
    }
#endif

    std::span<const std::byte> part_of_geometry(const fb::Slice* stored) {
        const Slice part = value(stored, Slice{});
        const bool fits = part.first % 16 == 0 && std::size_t{part.first} + part.count <= geometry_.size();
        if (!require(fits, "a vertex buffer is outside the geometry") || !spend(part.count)) return geometry_.first(0);
        return slice_of(geometry_, part);
    }

    VertexBuffer convert(const fb::VertexBuffer& from) {
        VertexBuffer buffer{.vertex_count = from.vertex_count(),
                            .index_count = from.index_count(),
                            .bounds = value(from.bounds(), Box{}),
                            .vertices = part_of_geometry(from.vertices()),
                            .indices = part_of_geometry(from.indices())};
        if (!require(buffer.index_count % 3 == 0, "an index buffer does not hold whole triangles")) return {};
        if (choice<fb::Codec>(from.codec()) == fb::Codec::Meshopt) {
            buffer.vertices = decompress(buffer.vertices, buffer.vertex_count, level_.layout.stride, Packed::records);
            buffer.indices = decompress(buffer.indices, buffer.index_count, level_.index_size, Packed::indices);
        }
        require(buffer.vertices.size() == std::size_t{buffer.vertex_count} * level_.layout.stride &&
                    buffer.indices.size() == std::size_t{buffer.index_count} * level_.index_size,
                "a vertex buffer's size does not match its counts");
        require(level_.index_size == 4 || buffer.vertex_count <= 0xFFFF, "too many vertices for 16-bit indices");
        return buffer;
    }

    Texture convert(const fb::Texture& from) {
        Texture texture{text(from.name()), choice<TextureFormat>(from.format()), from.srgb(), {}};
        Mip mip{from.width(), from.height(), {}};
        if (!require(std::min(mip.width, mip.height) > 0 && std::max(mip.width, mip.height) <= max_texture_size,
                     "a texture's size is out of range")) {
            return texture;
        }
        std::span<const std::byte> rest = records<std::byte>(from.data());
        const auto mip_count = static_cast<std::size_t>(std::bit_width(std::max(mip.width, mip.height)));
        while (texture.mips.size() < mip_count && mip_size(texture.format, mip.width, mip.height) <= rest.size()) {
            mip.data = rest.first(mip_size(texture.format, mip.width, mip.height));
            rest = rest.subspan(mip.data.size());
            texture.mips.push_back(mip);
            mip = {next_mip_extent(mip.width), next_mip_extent(mip.height), {}};
        }
        require(texture.mips.size() == mip_count && rest.empty(), "a texture's data does not match its size");
        return texture;
    }

    TextureMap convert(const fb::TextureMap* from) {
        if (from == nullptr) return {};
        require(from->texture() < level_.textures.size() && from->uv_set() < 2, "a material's map is out of range");
        return {.texture = from->texture(),
                .uv_set = from->uv_set(),
                .wrap_u = choice<Wrap>(from->wrap_u()),
                .wrap_v = choice<Wrap>(from->wrap_v()),
                .mag_filter = choice<Filter>(from->mag_filter()),
                .min_filter = choice<Filter>(from->min_filter()),
                .mip_filter = choice<MipFilter>(from->mip_filter()),
                .offset = {from->offset_u(), from->offset_v()},
                .scale = {from->scale_u(), from->scale_v()},
                .rotation = from->rotation()};
    }

    Material convert(const fb::Material& from) {
        return {.name = text(from.name()),
                .base_color = value(from.base_color(), Vec4{1, 1, 1, 1}),
                .emissive = value(from.emissive(), Vec3{}),
                .metallic = from.metallic(),
                .roughness = from.roughness(),
                .normal_scale = from.normal_scale(),
                .alpha = choice<AlphaMode>(from.alpha()),
                .alpha_cutoff = from.alpha_cutoff(),
                .two_sided = from.two_sided(),
                .unlit = from.unlit(),
                .collision_only = from.collision_only(),
                .maps = {convert(from.base_color_map()), convert(from.emissive_map()),
                         convert(from.metallic_roughness_map()), convert(from.normal_map())},
                .occlusion_map = convert(from.occlusion_map()),
                .occlusion_strength = from.occlusion_strength(),
                .properties = each(from.properties()),
                .is_solid = from.is_solid()};
    }

    Mesh convert(const fb::Mesh& from) {
        Mesh mesh{.name = text(from.name()),
                  .bounds = value(from.bounds(), Box{}),
                  .impostors = records<Impostor>(from.impostors()),
                  .impostor_error = from.impostor_error()};
        for (const fb::MeshLevel& stored : records<fb::MeshLevel>(from.levels())) {
            const Slice batches = value(&stored.ranges(), Slice{});
            if (!require(std::size_t{batches.first} + batches.count <= level_.batches.size(), "a mesh is out of range"))
                break;
            mesh.levels.push_back({stored.error(), slice_of(level_.batches, batches)});
        }
        require(!mesh.levels.empty(), "a mesh has no detail level");
        level_.mesh_trees.push_back(value(from.tree(), MeshTree{}));
        return mesh;
    }

    Lightmap convert(const fb::Lightmap& from) {
        return {.irradiance = records<std::byte>(from.irradiance()), .direction = records<std::byte>(from.direction())};
    }

    void read_lighting(const fb::Lighting& from) {
        level_.lightmaps = each(from.lightmaps());
        level_.lightmap_offsets = records<Vec3>(from.instance_offsets());
        level_.texel_size = from.texel_size();
        level_.exposure = from.exposure() > 0 ? from.exposure() : 0;
        level_.lamps = records<Lamp>(from.lamps());
        level_.probe_grid = value(from.grid(), ProbeGrid{});
        level_.probes = records<Probe>(from.probes());
        level_.probe_keys = records<std::uint64_t>(from.probe_keys());
        require(std::min(from.width(), from.height()) > 0 &&
                    std::max(from.width(), from.height()) <= max_lightmap_size && !level_.lightmaps.empty() &&
                    level_.lightmaps.size() <= max_lightmaps && level_.layout.lightmap != none,
                "its lightmaps are out of range");
        const std::size_t size = level_.exposure > 0 ? std::size_t{4} * from.width() * from.height() : 0;
        for (Lightmap& map : level_.lightmaps) {
            map.width = from.width();
            map.height = from.height();
            map.lux_per_unit = from.lux_per_unit();
            require(map.irradiance.size() == size && map.direction.size() == size,
                    "a lightmap's data does not match its size");
        }
        require(level_.lightmap_offsets.size() == level_.instances.size(), "an instance has no place in the lightmaps");
        require(level_.probe_keys.size() == level_.probes.size() &&
                    reinterpret_cast<std::uintptr_t>(level_.probe_keys.data()) % sizeof(std::uint64_t) == 0 &&
                    level_.probe_grid.tiers <= max_probe_tiers,
                "its probes are out of range");
    }

    ConvexVolume convert(const fb::ConvexVolume& from) {
        return {value(from.bounds(), Box{}), copied<Vec4>(from.planes())};
    }

    DetailArea convert(const fb::DetailArea& from) {
        return {text(from.name()), value(from.bounds(), Box{}), from.value()};
    }

    Property convert(const fb::Property& from) {
        return {.key = text(from.key()), .value = text(from.value())};
    }

    std::span<const std::byte> convert(const fb::EmbeddedLevel& from) {
        return records<std::byte>(from.file());
    }

    Track convert(const fb::Track& from) {
        return {choice<Channel>(from.channel()), from.step(), copied<Key>(from.keys())};
    }

    NodeDesc convert(const fb::SceneNode& from) {
        NodeDesc node;
        node.name = text(from.name());
        node.kind = choice<NodeKind>(from.kind());
        node.parent = from.parent();
        node.transform = {.position = value(from.position(), Vec3{}),
                          .rotation = value(from.rotation(), node.transform.rotation),
                          .scale = value(from.scale(), node.transform.scale)};
        node.model_scale = value(from.model_scale(), node.model_scale);
        node.color = value(from.color(), node.color);
        node.pass = choice<Pass>(from.pass());
        node.properties = each(from.properties());
        node.mesh = from.mesh();
        node.active_child = from.active_child();
        node.lod_distances = copied<float>(from.lod_distances());
        node.upright = from.upright();
        node.tracks = each(from.tracks());
        node.loop_seconds = from.loop_seconds();
        node.custom_kind = text(from.custom_kind());
        node.volumes = each(from.volumes());
        if (const fb::Lens* lens = from.lens()) {
            node.lens = {.fov_y = lens->fov_y(),
                         .near_distance = lens->near_distance(),
                         .far_distance = lens->far_distance(),
                         .ortho_height = lens->ortho_height()};
        }
        if (const fb::Light* light = from.light()) {
            node.light = {.type = choice<LightType>(light->type()),
                          .color = value(light->color(), node.light.color),
                          .intensity = light->intensity(),
                          .range = light->range(),
                          .inner_angle = light->inner_angle(),
                          .outer_angle = light->outer_angle(),
                          .is_baked = light->is_baked(),
                          .softness = light->softness()};
        }
        if (const fb::LevelLink* link = from.level()) {
            node.level = {text(link->path()), link->embedded(), value(link->bounds(), Box{})};
        }
        return node;
    }

    template <class Table>
    auto each(const Tables<Table>* tables) -> std::vector<decltype(convert(std::declval<const Table&>()))> {
        decltype(each(tables)) converted;
        // Every real table takes at least an eighth of what it becomes in memory. Charging that much stops a list of
        // empty or repeated tables from asking for far more memory than the file's size.
        constexpr std::size_t least_size = std::max<std::size_t>(sizeof(converted[0]) / 8, 8);
        if (tables == nullptr || !spend(tables->size() * least_size)) return converted;
        converted.reserve(tables->size());
        for (const Table* table : *tables) {
            if (fault_.empty()) converted.push_back(convert(*table));
        }
        return converted;
    }

    void check_node_links(std::size_t embedded_count) {
        for (std::size_t index = 0; index < level_.scene_nodes.size(); ++index) {
            const NodeDesc& node = level_.scene_nodes[index];
            require(node.parent == none || node.parent < index, "a scene node's parent does not come before it");
            require(node.kind != NodeKind::mesh || node.mesh < level_.meshes.size(), "a scene node's mesh is missing");
            require(node.level.embedded == none || node.level.embedded < embedded_count,
                    "an embedded level is missing");
        }
    }

    LevelData& level_;
    std::span<const std::byte> geometry_;
    /// How many more bytes spend() allows.
    std::size_t budget_;
    Fault fault_;
};

}  // namespace

Fault read_tables(LevelData& level, std::vector<std::span<const std::byte>>& embedded_files) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(level.file.data());
    // The schema's tables nest far less deeply than this.
    constexpr flatbuffers::uoffset_t max_table_depth = 16;
    // The default limit of a million tables is too few for a large scene. No table is smaller than 4 bytes.
    const flatbuffers::uoffset_t max_tables = count_of(level.file) / 4;
    flatbuffers::Verifier verifier(bytes, level.file.size(), max_table_depth, max_tables);
    if (!fb::VerifyLevelBuffer(verifier)) return "it is not a valid FlatBuffer";
    return TableReader(level).read(*fb::GetLevel(bytes), embedded_files);
}

}  // namespace leafbin
