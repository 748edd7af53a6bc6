// Opens a level by running the steps of load_steps.h over its bytes, and gives access to what it holds.
#include "leafbin/level.h"

#include <cassert>
#include <new>

#include "runtime/level/header.h"
#include "runtime/level/load_steps.h"
#include "runtime/level/os.h"
#include "runtime/level/vertex_format.h"

namespace leafbin {
namespace {

Error failure_in(const std::filesystem::path& path, ErrorCode code, const std::string& cause) {
    return {code, (path.empty() ? "level in memory" : utf8_of(path)) + ": " + cause};
}

// `nesting` is 0 for the file itself, and one more for each level that this one is embedded in.
Result<Level> load(const MappedFile& file, const std::filesystem::path& path, Trust trust, std::uint32_t nesting) {
    const auto failure = [&](ErrorCode code, const std::string& cause) { return failure_in(path, code, cause); };
    if (nesting > max_level_nesting) return failure(ErrorCode::corrupt, "corrupt: levels are nested too deeply");
    if (const std::optional<Error> error = check_header(file.bytes, trust)) return failure(error->code, error->message);
    if (reinterpret_cast<std::uintptr_t>(file.bytes.data()) % 16 != 0) {
        return failure(nesting == 0 ? ErrorCode::bad_usage : ErrorCode::corrupt, "the bytes are not aligned to 16");
    }

    const auto level = std::make_shared<LevelData>();
    level->owner = file.owner;
    level->file = file.bytes;
    level->path = path;
    std::vector<std::span<const std::byte>> embedded_files;
    Fault fault = read_tables(*level, embedded_files);
    if (fault == cannot_decompress) return failure(ErrorCode::bad_usage, fault);
    if (fault.empty() && trust == Trust::verify) fault = validate(*level);
    if (!fault.empty()) return failure(ErrorCode::corrupt, "corrupt: " + fault);
    level->mesh_runs = std::vector<LevelData::MeshRuns>(level->meshes.size());
    // A compressed level does not store its triangle boxes.
    if (level->triangle_boxes.empty())
        level->triangle_boxes = level->unpacked.emplace_back(build_triangle_boxes(*level));

    for (const std::span<const std::byte> bytes : embedded_files) {
        Result<Level> embedded = load({bytes, file.owner}, path, trust, nesting + 1);
        if (!embedded) return embedded;
        level->embedded_levels.push_back(*embedded);
    }
    for (const NodeDesc& node : level->scene_nodes) {
        const bool embeds = node.level.embedded != none;
        level->placed_node_count +=
            1 + (embeds ? level->embedded_levels[node.level.embedded].data().placed_node_count : 0);
    }
    return Level(level);
}

// Returns open(), or an error if that runs out of memory, as even a sound level can.
template <class Open>
Result<Level> catching_lack_of_memory([[maybe_unused]] const std::filesystem::path& path, Open open) {
#ifdef __cpp_exceptions
    try {
        return open();
    } catch (const std::bad_alloc&) {
        try {
            return failure_in(path, ErrorCode::out_of_memory, "there is not enough memory to open it");
        } catch (const std::bad_alloc&) {
            // This message is short enough for std::string to hold without allocating.
            return Error{ErrorCode::out_of_memory, "out of memory"};
        }
    }
#else
    return open();
#endif
}

}  // namespace

Result<Level> Level::open(const std::filesystem::path& path, Trust trust) {
    return catching_lack_of_memory(path, [&]() -> Result<Level> {
        const Result<MappedFile> file = map_file(path, trust == Trust::verify);
        if (!file) return file.error();
        return load(*file, path, trust, 0);
    });
}

Result<Level> Level::borrow(std::span<const std::byte> bytes, Trust trust) {
    return catching_lack_of_memory({}, [&] { return load({bytes, nullptr}, {}, trust, 0); });
}

Result<Level> Level::adopt(std::vector<std::byte> bytes, Trust trust) {
    return catching_lack_of_memory({}, [&] {
        const auto owner = std::make_shared<const std::vector<std::byte>>(std::move(bytes));
        return load({*owner, owner}, {}, trust, 0);
    });
}

// clang-format off
const std::filesystem::path& Level::path() const { return data_->path; }
DVec3 Level::origin() const { return data_->origin; }
Box Level::bounds() const { return data_->bounds; }
bool Level::has_render_data() const { return data_->has_render_data; }
VertexLayout Level::vertex_layout() const { return data_->layout; }
std::uint32_t Level::index_bits() const { return data_->index_size * 8; }
std::span<const VertexBuffer> Level::vertex_buffers() const { return data_->vertex_buffers; }
std::span<const Bin> Level::bins() const { return data_->bins; }
std::span<const Material> Level::materials() const { return data_->materials; }
std::span<const Texture> Level::textures() const { return data_->textures; }
std::span<const Lightmap> Level::lightmaps() const { return data_->lightmaps; }
std::span<const Vec3> Level::lightmap_offsets() const { return data_->lightmap_offsets; }
float Level::exposure() const { return data_->exposure; }
std::uint32_t Level::leaf_count() const { return data_->leaf_count(); }
std::span<const MeshInstance> Level::instances() const { return data_->instances; }
std::span<const DetailArea> Level::detail_areas() const { return data_->detail_areas; }
std::span<const NodeDesc> Level::nodes() const { return data_->scene_nodes; }
std::span<const Mesh> Level::meshes() const { return data_->meshes; }
std::span<const Level> Level::embedded_levels() const { return data_->embedded_levels; }
// clang-format on

Box Level::leaf_bounds(std::uint32_t leaf) const {
    assert(leaf < leaf_count());
    return data_->leaves[leaf].bounds;
}

std::span<const Batch> Level::leaf_batches(std::uint32_t leaf) const {
    assert(leaf < leaf_count());
    return slice_of(data_->batches, data_->leaves[leaf].batches);
}

std::uint32_t Level::leaf_instance(std::uint32_t leaf) const {
    assert(leaf < leaf_count());
    return data_->instance_at(leaf);
}

std::array<Vertex, 3> Level::triangle(const Batch& batch, std::uint32_t triangle) const {
    assert(batch.bin < data_->bins.size() && triangle < batch.index_count / 3);
    const Bin& bin = data_->bins[batch.bin];
    const VertexBuffer& buffer = data_->vertex_buffers[bin.vertex_buffer];
    const std::size_t first = std::size_t{bin.first_index} + batch.first_index + std::size_t{triangle} * 3;
    std::array<Vertex, 3> corners;
    for (std::size_t k = 0; k < 3; ++k) {
        corners[k] = unpack_vertex(data_->vertex_at(buffer, data_->index_at(buffer, first + k)), data_->layout);
    }
    return corners;
}

}  // namespace leafbin
