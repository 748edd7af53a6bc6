#include "cli/inspect/summary.h"

#include "cli/inspect/expect.h"
#include "cli/shared/camera.h"
#include "runtime/level/level_data.h"

namespace leafbin {
namespace {

std::uint32_t depth_of(const LevelData& level, std::uint32_t child) {
    if (is_leaf(child) || level.tree_nodes.empty()) return 0;
    std::uint32_t deepest = 0;
    for (const std::uint32_t below :
         std::span(level.tree_nodes[child].children).first(level.tree_nodes[child].child_count))
        deepest = std::max(deepest, depth_of(level, below));
    // A tree node whose only child is another tree node just holds a coarser version of it, so it adds no depth.
    return deepest + (deepest > 0 && level.tree_nodes[child].child_count == 1 ? 0 : 1);
}

// The table of objects starts with their number, as a varint (LEB128) of up to five bytes.
std::uint64_t object_count_of(const LevelData& level) {
    std::uint64_t count = 0;
    for (std::size_t at = 0; at < std::min<std::size_t>(level.objects.size(), 5); ++at) {
        count |= (std::to_integer<std::uint64_t>(level.objects[at]) & 0x7FU) << (7 * at);
        if (level.objects[at] < std::byte{0x80}) break;
    }
    return count;
}

std::uint64_t triangles_of(const Level& whole) {
    const LevelData& level = whole.data();
    std::vector<std::uint64_t> embedded;
    embedded.reserve(level.embedded_levels.size());
    for (const Level& inner : level.embedded_levels) embedded.push_back(triangles_of(inner));
    std::uint64_t triangles = static_triangles_of(whole);
    for (const NodeDesc& node : level.scene_nodes) {
        if (node.level.embedded != none) triangles += embedded[node.level.embedded];
        if (node.kind != NodeKind::mesh) continue;
        for (const Batch& batch : level.meshes[node.mesh].levels[0].batches) triangles += batch.index_count / 3;
    }
    return triangles;
}

std::vector<Share> bytes_of(const LevelData& level, const Summary& summary) {
    std::uint64_t indices = 0;
    std::uint64_t textures = 0;
    std::uint64_t embedded = 0;
    for (const Bin& bin : level.bins) indices += bin.index_count;
    for (const Texture& texture : level.textures) textures += size_of(texture);
    for (const Level& inner : level.embedded_levels) embedded += inner.data().file.size();
    const bool is_compressed = !level.unpacked.empty();
    std::vector<Share> shares;
    if (!is_compressed) {
        shares = {{"vertices", summary.vertices * level.layout.stride},
                  {"indices", indices * level.index_size},
                  {"simplified indices", summary.lod_triangles * 3 * level.index_size},
                  {"triangle boxes", level.triangle_boxes.size()},
                  {"tree", level.tree_nodes.size_bytes() + level.leaves.size_bytes() + level.batches.size_bytes() +
                               level.bins.size_bytes()},
                  {"instances", level.instances.size_bytes()}};
    }
    shares.insert(
        shares.end(),
        {{"blend order",
          level.blend_pieces.size_bytes() + level.blend_faces.size_bytes() + level.blend_splits.size_bytes()},
         {"objects", level.objects.size()},
         {"textures", textures},
         {"lightmaps", level.lightmaps.empty() ? 0 : level.lightmaps.size() * level.lightmaps[0].irradiance.size() * 2},
         {"probes", level.probes.size_bytes() + level.probe_keys.size_bytes()},
         {"embedded levels", embedded}});
    std::uint64_t rest = level.file.size();
    for (const Share& share : shares) rest -= share.amount;
    shares.push_back({is_compressed ? "compressed geometry and tree, and tables" : "tables", rest});
    return shares;
}

}  // namespace

std::uint64_t static_triangles_of(const Level& level) {
    const LevelData& data = level.data();
    std::uint64_t triangles =
        data.first_instance_leaf == 0 ? 0 : data.leaves[data.first_instance_leaf - 1].triangles.end();
    for (const MeshInstance& instance : data.instances)
        triangles += data.across(data.tree_nodes[data.root_of(instance)].leaves, &Leaf::triangles).count;
    return triangles;
}

Summary summarise(const Level& level) {
    const LevelData& data = level.data();
    const Scene scene = expect(scene_of(level));
    Summary summary{.triangles = triangles_of(level),
                    .static_triangles = static_triangles_of(level),
                    .objects = object_count_of(data),
                    .tree_depth = depth_of(data, 0),
                    .bounds = data.scene_nodes.empty() ? data.bounds : scene.bounds(scene.root()),
                    .material_triangles = std::vector<std::uint64_t>(data.materials.size())};
    for (const VertexBuffer& buffer : data.vertex_buffers) summary.vertices += buffer.vertex_count;
    for (const Bin& bin : data.bins) {
        summary.material_triangles[bin.material] += bin.index_count / 3;
        summary.lod_triangles += bin.lod_index_count / 3;
        summary.bins += bin.index_count > 0 ? 1 : 0;
        const Material& material = data.materials[bin.material];
        if (data.can_occlude() && material.alpha == AlphaMode::opaque && !material.collision_only)
            summary.occluders += bin.index_count / 3;
    }
    if (data.flat_occluder_count > 0) summary.occluders = data.flat_occluder_count;
    summary.bytes = bytes_of(data, summary);
    return summary;
}

std::uint64_t size_of(const Texture& texture) {
    std::uint64_t size = 0;
    for (const Mip& mip : texture.mips) size += mip.data.size();
    return size;
}

std::string recorded_option(const Level& level, std::string_view flag) {
    std::string values;
    for (const Property& option : level.data().options) {
        if (option.key == flag) values += (values.empty() ? "" : " ") + option.value;
    }
    return values;
}

std::string format_bytes(std::uint64_t bytes) {
    if (bytes < 10'000) return fmt::format("{} bytes", bytes);
    return bytes < 1'000'000 ? fmt::format("{} kB", (bytes + 500) / 1000)
                             : fmt::format("{:.1f} MB", static_cast<double>(bytes) / 1e6);
}

std::string format_point(DVec3 point) {
    return fmt::format("({:.3f}, {:.3f}, {:.3f})", point.x, point.y, point.z);
}

}  // namespace leafbin
