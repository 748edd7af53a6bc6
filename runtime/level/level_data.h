// The inside of a Level: views of the mapped file, and its small tables decoded.
#pragma once

#include <cassert>
#include <cstring>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "leafbin/level.h"
#include "runtime/math/placement.h"
#include "schemas/records.h"

namespace leafbin {

struct LevelData : std::enable_shared_from_this<LevelData> {
    /// Keeps `file` alive. It is null for a borrowed level, whose caller does that.
    std::shared_ptr<const void> owner;
    std::span<const std::byte> file;
    std::filesystem::path path;
    /// The memory that a compressed level is unpacked into. Some of the spans below then point here.
    std::vector<std::vector<std::byte>> unpacked;

    std::uint32_t version = 0;
    DVec3 origin;
    Box bounds;
    bool has_render_data = true;
    VertexLayout layout;
    /// The bytes in an index: 2 or 4.
    std::uint32_t index_size = 2;
    std::vector<VertexBuffer> vertex_buffers;
    std::span<const Bin> bins;
    std::span<const Batch> batches;
    /// The level's own tree comes first, and then the tree of each mesh that has one.
    std::span<const Node> tree_nodes;
    /// First come the leaves of merged triangles, then one for each instance, and then those of the meshes' trees.
    std::span<const Leaf> leaves;
    std::uint32_t first_instance_leaf = 0;
    std::span<const MeshInstance> instances;
    std::span<const std::byte> triangle_boxes;
    /// Leafbin 1.0 stored flat polygons to occlude with. Only their number is read.
    std::uint32_t flat_occluder_count = 0;
    std::span<const BlendPiece> blend_pieces;
    std::span<const BlendFace> blend_faces;
    std::span<const BlendSplit> blend_splits;
    std::vector<DetailArea> detail_areas;
    std::vector<Material> materials;
    std::vector<Texture> textures;
    std::vector<Mesh> meshes;
    /// The tree of each mesh. Its root is `none` unless instances place the mesh.
    std::vector<MeshTree> mesh_trees;
    /// A box around each run of a mesh's triangles, which queries use for a scene node's mesh in place of a tree.
    struct MeshRuns {
        std::once_flag made;
        std::vector<Box> boxes;
    };
    /// There is an entry for each mesh. The first query that comes near a large mesh fills in its boxes.
    mutable std::vector<MeshRuns> mesh_runs;
    /// The packed table that SourceObjects reads.
    std::span<const std::byte> objects;
    std::vector<Lightmap> lightmaps;
    std::span<const Vec3> lightmap_offsets;
    float texel_size = 0;
    float exposure = 0;
    std::span<const Lamp> lamps;
    ProbeGrid probe_grid;
    std::span<const Probe> probes;
    std::span<const std::uint64_t> probe_keys;
    std::vector<NodeDesc> scene_nodes;
    std::vector<Level> embedded_levels;
    /// How many scene nodes it takes to place the level. Nested levels multiply the count, which can overflow any
    /// integer.
    double placed_node_count = 1;
    std::vector<Property> options;
    float tolerance = 0;
    std::span<const Vec3> repair_sites;

    /// The rasteriser reads 16 bytes of each vertex, which every vertex with a normal has.
    bool can_occlude() const { return has_render_data && layout.stride >= sizeof(Vec4); }

    /// The leaves of the level's own tree.
    std::uint32_t leaf_count() const { return first_instance_leaf + count_of(instances); }

    /// The instance that a leaf stands for, or `none` for a leaf of triangles.
    std::uint32_t instance_at(std::uint32_t leaf) const {
        return leaf >= first_instance_leaf && leaf < leaf_count() ? leaf - first_instance_leaf : none;
    }

    std::uint32_t root_of(const MeshInstance& instance) const { return mesh_trees[instance.mesh].root; }

    Vec3 center_of(std::uint32_t instance) const {
        return instances[instance].place(meshes[instances[instance].mesh].bounds.center());
    }

    std::uint32_t index_at(const VertexBuffer& buffer, std::size_t at) const {
        assert(at < buffer.index_count);
        if (index_size == 2) return load<std::uint16_t>(buffer.indices.data() + at * 2);
        return load<std::uint32_t>(buffer.indices.data() + at * 4);
    }

    const std::byte* vertex_at(const VertexBuffer& buffer, std::uint32_t index) const {
        return buffer.vertices.data() + std::size_t{index} * layout.stride;
    }

    Corners corners(const Batch& batch, std::uint32_t triangle) const {
        const Bin& bin = bins[batch.bin];
        const VertexBuffer& buffer = vertex_buffers[bin.vertex_buffer];
        const std::size_t first = std::size_t{bin.first_index} + batch.first_index + std::size_t{triangle} * 3;
        const auto position = [&](std::size_t at) { return load<Vec3>(vertex_at(buffer, index_at(buffer, at))); };
        return {position(first), position(first + 1), position(first + 2)};
    }

    /// Calls visit(corners, material) for each triangle of the batches.
    template <class Visit>
    void for_each_triangle(std::span<const Batch> some_batches, Visit visit) const {
        for (const Batch& batch : some_batches) {
            for (std::uint32_t t = 0; t < batch.index_count / 3; ++t) {
                visit(corners(batch, t), bins[batch.bin].material);
            }
        }
    }

    /// The leaves of the subtree that a child link refers to.
    Slice leaves_under(std::uint32_t child) const {
        return is_leaf(child) ? Slice{leaf_index(child), 1} : tree_nodes[child].leaves;
    }

    /// Returns one of a leaf's lists, such as its areas, for a whole run of leaves. This works because each leaf's list
    /// starts where the previous leaf's ends.
    Slice across(Slice run, Slice Leaf::*list) const {
        assert(run.count > 0 && run.end() <= leaves.size());
        const std::uint32_t first = (leaves[run.first].*list).first;
        return {first, (leaves[run.end() - 1].*list).end() - first};
    }

    /// Reads a value from an address that need not be aligned.
    template <class T>
    static T load(const std::byte* from) {
        T value;
        std::memcpy(&value, from, sizeof value);
        return value;
    }
};

/// The loader's steps each return the first fault that they find, or an empty string.
using Fault = std::string;

}  // namespace leafbin
