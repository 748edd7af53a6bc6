// Adds simplified versions to the packing, as more indices at the ends of bins.
#pragma once

#include <optional>
#include <unordered_map>

#include "compiler/lod/versions.h"

namespace leafbin {

/// A triangle goes in a vertex buffer that has its three vertices. Failing that, its missing vertices are added to a
/// nearby buffer that has room, or else to an overflow buffer at the end.
class VersionPacker {
public:
    VersionPacker(LevelDraft& draft, std::uint32_t max_vertices);

    /// Returns the version's batches, grouped by material. `full_detail` is the batches that it stands for.
    std::vector<Batch> add(const Version& version, Slice full_detail);

private:
    /// Where one copy of a vertex is stored.
    struct Place {
        std::uint32_t buffer = none;
        /// The index within that buffer.
        std::uint32_t index = 0;
    };

    /// A vertex can be copied into any number of buffers, but only two of its places are remembered.
    struct Places {
        Place first;
        /// Its buffer is `none` until the vertex has a second copy.
        Place latest;
    };

    std::uint32_t soup_vertex_for(const Vertex& vertex);
    std::optional<std::array<Place, 3>> places_in_one_buffer(const std::array<std::uint32_t, 3>& vertices) const;
    std::uint32_t buffer_with_room(const Version::Face& face, std::uint32_t previous);
    std::array<Place, 3> add_to_buffer(const std::array<std::uint32_t, 3>& vertices, std::uint32_t buffer);
    std::uint32_t bin_for(std::uint32_t buffer, std::uint32_t material);
    Batch& batch_for(std::uint32_t buffer, std::uint32_t material, std::vector<Batch>& batches);

    LevelDraft& draft_;
    std::uint32_t max_vertices_;
    /// The buffers before this one were made by the pack stage.
    std::uint32_t first_overflow_buffer_;
    /// One entry for each vertex of the soup.
    std::vector<Places> places_;
    /// The index of each bin, by a key made of its vertex buffer and its material.
    std::unordered_map<std::uint64_t, std::uint32_t> bins_;
    /// The vertices that this packer has added to the soup, by the hash of their bytes.
    std::unordered_multimap<std::size_t, std::uint32_t> added_by_hash_;
};

}  // namespace leafbin
