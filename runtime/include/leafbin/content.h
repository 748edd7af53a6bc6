// What a level holds, as plain data that any graphics API can use.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "leafbin/math.h"

namespace leafbin {

/// Byte offsets in an interleaved vertex, or `none` for what the level does not use. The position is three
/// floats at offset 0.
struct VertexLayout {
    std::uint32_t stride = 12;
    std::uint32_t normal = none;   ///< Signed normalised 10-10-10-2, x in the low bits.
    std::uint32_t tangent = none;  ///< As the normal; w is the bitangent's sign, or 0 if there is no tangent.
    std::uint32_t uv0 = none;      ///< Two floats; (0, 0) is an image's top left.
    std::uint32_t uv1 = none;      ///< Two floats, as for uv0.
    std::uint32_t color = none;    ///< Four bytes: sRGB red, green and blue, and linear alpha.
    /// Four unsigned 16-bit integers that hold Vertex::lightmap. x, y and w are in sixteenths of a texel, and z is the
    /// lightmap's index.
    std::uint32_t lightmap = none;
};

/// One vertex, unpacked. The colour is linear.
struct Vertex {
    Vec3 position;
    Vec3 normal;
    Vec4 tangent;
    Vec2 uv0;
    Vec2 uv1;
    Vec4 color{1, 1, 1, 1};
    /// x and y are in texels from the top left of a lightmap, and z is its index in Level::lightmaps(). The light on
    /// the back of the triangle is w texels to the right.
    Vec4 lightmap;
    friend bool operator==(const Vertex&, const Vertex&) = default;
};

/// Vertices, and the indices of every bin that uses them. Both can be uploaded as they are. The level owns the bytes.
struct VertexBuffer {
    std::uint32_t vertex_count = 0;
    std::uint32_t index_count = 0;
    Box bounds;
    std::span<const std::byte> vertices;
    std::span<const std::byte> indices;
};

/// `bc5` holds a normal map's x and y, from which the shader works out z.
enum class TextureFormat : std::uint8_t { rgba8, bc1, bc3, bc5 };

struct Mip {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    std::span<const std::byte> data;  ///< Top row first.
};

struct Texture {
    std::string name;
    TextureFormat format = TextureFormat::rgba8;
    bool srgb = false;
    std::vector<Mip> mips;  ///< Largest first, down to 1x1.
};

/// Baked light. All the lightmaps of a level have one size, so that they fit in one array texture. They have no mips,
/// and are read with bilinear filtering. Both images have four bytes a texel, top row first, and are empty in a level
/// that was only unwrapped.
struct Lightmap {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    /// The light that falls on the surface, as RGB9E5. Multiply it by `lux_per_unit`.
    std::span<const std::byte> irradiance;
    float lux_per_unit = 1;
    /// The mean direction toward the light that falls on the surface, in the level's space, as RGBA8 from -1 to 1. It
    /// is shorter for light from all around.
    std::span<const std::byte> direction;
};

enum class Wrap : std::uint8_t { repeat, clamp, mirror };
enum class Filter : std::uint8_t { linear, nearest };
enum class MipFilter : std::uint8_t { linear, nearest, off };

/// How a material reads a texture. Coordinates are scaled, rotated, then offset, as in KHR_texture_transform.
struct TextureMap {
    std::uint32_t texture = none;  ///< An index into Level::textures(), or `none` if the material has no such map.
    std::uint8_t uv_set = 0;       ///< 0 reads Vertex::uv0, and 1 reads Vertex::uv1.
    Wrap wrap_u = Wrap::repeat;
    Wrap wrap_v = Wrap::repeat;
    Filter mag_filter = Filter::linear;
    Filter min_filter = Filter::linear;
    MipFilter mip_filter = MipFilter::linear;
    Vec2 offset;
    Vec2 scale{1, 1};
    float rotation = 0;  ///< Radians.
    friend bool operator==(const TextureMap&, const TextureMap&) = default;
};

/// A key and a value from the artist's scene, both as UTF-8 text.
struct Property {
    std::string key;
    std::string value;
    friend bool operator==(const Property&, const Property&) = default;
};

enum class AlphaMode : std::uint8_t { opaque, mask, blend };

/// glTF's metallic-roughness model. Colours are linear.
struct Material {
    /// Indices into `maps`.
    enum Map : std::size_t { base_color_map, emissive_map, metallic_roughness_map, normal_map };

    std::string name;
    Vec4 base_color{1, 1, 1, 1};
    Vec3 emissive;
    float metallic = 0;
    float roughness = 1;
    float normal_scale = 1;
    AlphaMode alpha = AlphaMode::opaque;
    float alpha_cutoff = 0.5F;  ///< A masked surface has holes where its alpha is less than this.
    bool two_sided = false;
    bool unlit = false;
    bool collision_only = false;  ///< Found by queries, never drawn.
    std::array<TextureMap, 4> maps{};
    /// Ambient occlusion: the map's red channel is the share of the surroundings' light that reaches the surface.
    TextureMap occlusion_map;
    /// How much `occlusion_map` counts, from 0 for not at all to 1 for fully.
    float occlusion_strength = 1;
    std::vector<Property> properties;
    /// False for water and the like, which is drawn but which queries pass through.
    bool is_solid = true;
    friend bool operator==(const Material&, const Material&) = default;
};

/// A box that stands for something that the engine draws itself, such as grass or fog. A view lists the visible ones.
struct DetailArea {
    std::string name;
    Box bounds;
    std::uint64_t value = 0;
};

/// One level of detail of a mesh.
struct MeshLevel {
    float error = 0;  ///< How far this version strays from the full mesh, in the mesh's own units.
    std::span<const Batch> batches;
};

/// A picture of a mesh on a card, for viewers in `direction` from its centre.
struct Impostor {
    Vec3 direction;
    Batch batch;
};

/// Geometry that scene nodes or instances place.
struct Mesh {
    std::string name;
    Box bounds;
    std::vector<MeshLevel> levels;        ///< Full detail first.
    std::span<const Impostor> impostors;  ///< There are none unless the level was compiled with --impostors.
    float impostor_error = 0;             ///< As MeshLevel::error, for the impostors.
};

}  // namespace leafbin
