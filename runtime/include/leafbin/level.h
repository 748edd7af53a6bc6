// A compiled level, read in place.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <vector>

#include "leafbin/content.h"
#include "leafbin/node_desc.h"
#include "leafbin/result.h"

namespace leafbin {

enum class Trust {
    /// Check the checksum and every index and link: nothing accepted can be read out of bounds.
    verify,
    /// Skip the passes over bulk data. Only for files that you have verified before.
    trusted,
};

struct LevelData;

/// A level never changes, so any number of threads may use it at once. Copies are cheap and share the data, which lives
/// until the last copy is gone. So does every span and reference that these functions return.
///
/// Positions are in metres, relative to origin(). An index that you pass in must be in range.
class Level {
public:
    /// Maps the file into memory. While the level is open, replace the file only by renaming another over it, as the
    /// compiler does: writing into it changes the level under its readers. A file that is missing or damaged is an
    /// error with its name and the cause, and never an exception. A failed allocation is ErrorCode::out_of_memory.
    static Result<Level> open(const std::filesystem::path& path, Trust trust = Trust::verify);
    /// Reads `bytes` in place, without copying them. They must be aligned to 16, and stay unchanged until the last copy
    /// of the level is gone. It fails as open() does.
    static Result<Level> borrow(std::span<const std::byte> bytes, Trust trust = Trust::verify);
    /// Takes ownership of the bytes, such as those from compile(). It fails as open() does.
    static Result<Level> adopt(std::vector<std::byte> bytes, Trust trust = Trust::verify);

    /// The path that was given to open(), or an empty one for a level from memory.
    const std::filesystem::path& path() const;
    /// Where the level's (0, 0, 0) is in the artist's scene. It is zero unless the scene is so far from its own origin
    /// that floats would lose precision.
    DVec3 origin() const;
    /// The box around the static triangles, instances and detail areas. Nodes may be outside it.
    Box bounds() const;
    /// False for a server's level, which answers queries and draws nothing.
    bool has_render_data() const;

    /// All vertex buffers have this layout.
    VertexLayout vertex_layout() const;
    /// The size of an index, 16 or 32, which is the same in all buffers.
    std::uint32_t index_bits() const;
    /// Upload each once. A bin names its buffer by an index into these.
    std::span<const VertexBuffer> vertex_buffers() const;
    /// Batch::bin is an index into these.
    std::span<const Bin> bins() const;
    /// The `material` of a Bin, a Draw or a Hit is an index into these.
    std::span<const Material> materials() const;
    /// TextureMap::texture is an index into these.
    std::span<const Texture> textures() const;

    /// There are none unless the level was compiled with --bake or --lightmap-uvs. They light the static tree.
    std::span<const Lightmap> lightmaps() const;
    /// A level with lightmaps has one offset for each instance. Add it to the x, y and z of Vertex::lightmap.
    std::span<const Vec3> lightmap_offsets() const;
    /// Multiplying a radiance in cd/m² by this makes typical surfaces of a baked level mid-grey. It is 0 unless the
    /// level is baked.
    float exposure() const;

    /// Leaves are numbered in the order that the tree is walked, so leaves with close numbers are close in space.
    /// The functions that take a leaf need one that is below this count.
    std::uint32_t leaf_count() const;
    /// The box around everything in the leaf.
    Box leaf_bounds(std::uint32_t leaf) const;
    /// The leaf's triangles at full detail, one batch for each bin that it has any in.
    std::span<const Batch> leaf_batches(std::uint32_t leaf) const;
    /// An instance is a leaf with no batches of its own. This returns the instance that a leaf is, or `none`.
    std::uint32_t leaf_instance(std::uint32_t leaf) const;
    /// The placements of meshes in the static tree. There are none unless the level was compiled with --instancing or
    /// --hideable. They can be uploaded as they are.
    std::span<const MeshInstance> instances() const;
    /// View::detail_areas() lists the visible ones.
    std::span<const DetailArea> detail_areas() const;

    /// The nodes that stay out of the static tree, parents first. Scene::add_level() creates them.
    std::span<const NodeDesc> nodes() const;
    /// The meshes that nodes and instances place.
    std::span<const Mesh> meshes() const;
    /// The levels that are stored inside this one. Its level nodes place them.
    std::span<const Level> embedded_levels() const;

    /// Unpacks the corners of one triangle, counted from the start of the batch. It is meant for tools, not for each
    /// frame.
    std::array<Vertex, 3> triangle(const Batch& batch, std::uint32_t triangle) const;

    /// These two are for Leafbin's own libraries. LevelData may change in any release.
    const LevelData& data() const { return *data_; }
    explicit Level(std::shared_ptr<const LevelData> data) : data_(std::move(data)) {}

    friend bool operator==(const Level&, const Level&) = default;

private:
    std::shared_ptr<const LevelData> data_;
};

/// Decodes a mip of a level's texture to four bytes a pixel (RGBA), top row first. It is for devices without
/// block compression, and is safe from any thread.
std::vector<std::uint8_t> decode_mip(TextureFormat format, const Mip& mip);

}  // namespace leafbin
