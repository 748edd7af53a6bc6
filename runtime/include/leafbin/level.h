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

/// Immutable, and safe to use from many threads. Copies share the data, which lives until the last is gone.
/// All coordinates are relative to origin().
class Level {
public:
    /// Maps the file.
    static Result<Level> open(const std::filesystem::path& path, Trust trust = Trust::verify);
    /// Reads `bytes` in place: they must be aligned to 16 and outlive the level.
    static Result<Level> borrow(std::span<const std::byte> bytes, Trust trust = Trust::verify);
    /// Takes the bytes over.
    static Result<Level> adopt(std::vector<std::byte> bytes, Trust trust = Trust::verify);

    /// Empty for a level from memory.
    const std::filesystem::path& path() const;
    /// Zero unless the scene is far from its own origin.
    DVec3 origin() const;
    /// Of the static tree.
    Box bounds() const;
    /// False for a server's level, which answers queries and draws nothing.
    bool has_render_data() const;

    VertexLayout vertex_layout() const;
    /// 16 or 32, for every buffer.
    std::uint32_t index_bits() const;
    std::span<const VertexBuffer> vertex_buffers() const;
    std::span<const Bin> bins() const;
    std::span<const Material> materials() const;
    std::span<const Texture> textures() const;

    std::uint32_t leaf_count() const;
    Box leaf_bounds(std::uint32_t leaf) const;
    std::span<const Batch> leaf_batches(std::uint32_t leaf) const;
    std::span<const DetailArea> detail_areas() const;

    /// What stays out of the static tree. leafbin::scene instantiates it.
    std::span<const NodeDesc> nodes() const;
    std::span<const Mesh> meshes() const;
    std::span<const Level> embedded_levels() const;

    /// The corners of a batch's triangle, counted from the start of the batch.
    std::array<Vertex, 3> triangle(const Batch& batch, std::uint32_t triangle) const;

    /// For Leafbin's own libraries.
    const LevelData& data() const { return *data_; }
    explicit Level(std::shared_ptr<const LevelData> data) : data_(std::move(data)) {}

    friend bool operator==(const Level&, const Level&) = default;

private:
    std::shared_ptr<const LevelData> data_;
};

/// A mip level as RGBA bytes, for devices without block compression.
std::vector<std::uint8_t> decode_mip(TextureFormat format, const Mip& mip);

}  // namespace leafbin
