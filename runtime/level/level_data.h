// The inside of a Level: views of the mapped file, and its small tables decoded.
#pragma once

#include <cstring>
#include <memory>
#include <string>
#include <vector>

#include "leafbin/level.h"
#include "runtime/math/geometry.h"
#include "schemas/records.h"

namespace leafbin {

struct LevelData : std::enable_shared_from_this<LevelData> {
    /// Keeps `file` alive, unless the caller does.
    std::shared_ptr<const void> owner;
    std::span<const std::byte> file;
    std::filesystem::path path;
    /// What a compressed level unpacks to.
    std::vector<std::vector<std::byte>> unpacked;

    std::uint32_t version = 0;
    DVec3 origin;
    Box bounds;
    bool has_render_data = true;
    VertexLayout layout;
    std::uint32_t index_size = 2;
    std::vector<VertexBuffer> vertex_buffers;
    std::span<const Bin> bins;
    std::span<const Batch> ranges;
    std::span<const Node> nodes;
    std::span<const Leaf> leaves;
    std::span<const std::byte> triangle_boxes;
    std::span<const Occluder> occluders;
    std::span<const Vec3> occluder_corners;
    std::span<const std::uint32_t> leaf_occluders;
    std::span<const BlendPiece> blend_pieces;
    std::span<const BlendFace> blend_faces;
    std::span<const BlendSplit> blend_splits;
    std::vector<DetailArea> detail_areas;
    std::vector<Material> materials;
    std::vector<Texture> textures;
    std::vector<Mesh> meshes;
    std::vector<NodeDesc> scene_nodes;
    std::vector<Level> embedded_levels;
    std::vector<Property> options;
    float tolerance = 0;
    std::span<const Vec3> repair_sites;

    std::uint32_t index_at(const VertexBuffer& buffer, std::size_t at) const {
        if (index_size == 2) return load<std::uint16_t>(buffer.indices.data() + at * 2);
        return load<std::uint32_t>(buffer.indices.data() + at * 4);
    }

    const std::byte* vertex_at(const VertexBuffer& buffer, std::uint32_t index) const {
        return buffer.vertices.data() + std::size_t{index} * layout.stride;
    }

    Corners corners(const Batch& range, std::uint32_t triangle) const {
        const Bin& bin = bins[range.bin];
        const VertexBuffer& buffer = vertex_buffers[bin.vertex_buffer];
        const std::size_t first = std::size_t{bin.first_index} + range.first_index + std::size_t{triangle} * 3;
        const auto position = [&](std::size_t at) { return load<Vec3>(vertex_at(buffer, index_at(buffer, at))); };
        return {position(first), position(first + 1), position(first + 2)};
    }

    /// Calls visit(corners, material) for each triangle of the ranges.
    template <class Visit>
    void for_each_triangle(std::span<const Batch> some_ranges, Visit visit) const {
        for (const Batch& range : some_ranges) {
            for (std::uint32_t t = 0; t < range.index_count / 3; ++t) {
                visit(corners(range, t), bins[range.bin].material);
            }
        }
    }

    /// What the subtree under a child link spans.
    Slice leaves_under(std::uint32_t child) const {
        return is_leaf(child) ? Slice{leaf_index(child), 1} : nodes[child].leaves;
    }

    /// Joins one list of each leaf in a run; the lists of consecutive leaves are consecutive.
    Slice across(Slice run, Slice Leaf::*list) const {
        const std::uint32_t first = (leaves[run.first].*list).first;
        return {first, (leaves[run.end() - 1].*list).end() - first};
    }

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
