// The structs of level.fbs as plain C++, so that the compiler can fill them and the runtime can walk them without
// FlatBuffers' accessors. The schema describes each field, and tests/schemas checks that the two agree.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "leafbin/values.h"

namespace leafbin {

static_assert(std::endian::native == std::endian::little, "levels are mapped as they are stored");

/// The latest version. A level gets the earliest whose runtime reads it rightly, which is 1 unless it has instances,
/// lightmaps or materials that are not solid.
inline constexpr std::uint32_t format_version = 2;
/// The most children that a tree node can have.
inline constexpr std::uint32_t node_width = 8;
/// A child link with this bit set refers to a leaf, and otherwise to a tree node.
inline constexpr std::uint32_t leaf_flag = 0x8000'0000U;
inline constexpr std::uint32_t max_tree_depth = 128;
inline constexpr std::uint32_t max_texture_size = 16384;
/// The longest side of a lightmap, in texels. A vertex has 16 bits for each coordinate, in sixteenths of a texel.
inline constexpr std::uint32_t max_lightmap_size = 4096;
/// OpenGL 3.3 promises this many array layers in a texture.
inline constexpr std::uint32_t max_lightmaps = 256;
inline constexpr std::uint32_t max_probe_tiers = 16;
inline constexpr std::uint32_t max_level_nesting = 8;
/// Bytes after the last triangle box, so that a SIMD load may run past it.
inline constexpr std::uint32_t triangle_box_padding = 64;
/// FlatBuffers uses signed 32-bit offsets.
inline constexpr std::uint64_t max_file_size = (1ULL << 31) - 2;
/// meshoptimizer's vertex codec spends at least two bits on every 16 bytes, so it cannot shrink data by more than this
/// factor. A file that claims more is lying, and believing it would cost memory.
inline constexpr std::size_t max_compression_ratio = 64;

/// In a name pattern of the table of objects, this byte stands for a number. UTF-8 never uses it.
inline constexpr char number_mark = '\xFF';
/// A name pattern of more bytes than this may be used only once, so that a small table cannot unpack to a huge one.
inline constexpr std::size_t max_shared_pattern = 256;

/// The children's boxes are stored by axis, `min[axis][slot]`, so that one SIMD load gets all eight.
struct Node {
    std::array<std::array<float, node_width>, 3> min{};
    std::array<std::array<float, node_width>, 3> max{};
    std::array<std::uint32_t, node_width> children{};
    std::uint16_t child_count = 0;
    std::uint8_t isolated_children = 0;
    std::uint8_t is_plain = 1;
    float lod_error = 0;
    Slice leaves;
    Slice batches;
    Slice lod_batches;

    Box child_bounds(std::uint32_t slot) const {
        return {{min[0][slot], min[1][slot], min[2][slot]}, {max[0][slot], max[1][slot], max[2][slot]}};
    }
};

struct Leaf {
    Box bounds;
    Slice batches;
    Slice triangles;
    /// Only Leafbin 1.0 writes or reads flat occluders.
    Slice occluders;
    Slice areas;
    Slice blend_pieces;
};

struct BlendFace {
    Batch batch;
    Vec3 center;
    Vec3 normal;
};

struct BlendPiece {
    Batch batch;
    Vec3 center;
    float radius = 0;
    Vec3 normal;
    std::uint32_t parent = none;
    Slice faces;
};

struct BlendSplit {
    Vec4 plane;
    std::uint32_t front = none;
    std::uint32_t back = none;
    std::uint32_t parent = none;
};

/// What a mesh has if instances place it.
struct MeshTree {
    std::uint32_t root = none;
    Slice blend_faces;
};

struct Lamp {
    Vec3 position;
    Vec3 direction;
    Vec3 strength;
    float range = 0;
    float cone_scale = 0;
    float cone_offset = 1;
    std::uint32_t type = 0;
    float softness = 0;
};

struct Probe {
    Vec3 position;
    std::array<Vec3, 9> harmonics{};
    std::array<std::uint32_t, 4> lamps{none, none, none, none};
};

struct ProbeGrid {
    Vec3 origin;
    float spacing = 1;
    std::uint32_t tiers = 0;
};

constexpr bool is_leaf(std::uint32_t child) {
    return (child & leaf_flag) != 0;
}

constexpr std::uint32_t leaf_index(std::uint32_t child) {
    return child & ~leaf_flag;
}

}  // namespace leafbin
