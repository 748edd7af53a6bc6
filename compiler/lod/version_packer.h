// Adds simplified versions to the packing, as more indices at the ends of bins.
#pragma once

#include <unordered_map>

#include "compiler/lod/versions.h"

namespace leafbin {

/// A triangle goes in the buffer that has its three vertices. Failing that, its missing vertices are added to a buffer
/// nearby that has room, or else to a buffer of such triangles at the end.
class VersionPacker {
public:
    VersionPacker(LevelDraft& draft, std::uint32_t max_vertices);

    /// Returns the version's batches, grouped by material. `full_detail` is the batches that it stands for.
    std::vector<Batch> add(const Version& version, Slice full_detail);

private:
    struct Place {
        std::uint32_t buffer = none;
        std::uint32_t index = 0;
    };

    std::uint32_t soup_vertex_for(const Vertex& made);
    std::optional<std::array<Place, 3>> places_in_one_buffer(const std::array<std::uint32_t, 3>& vertices) const;
    std::uint32_t buffer_with_room(const Triangle& triangle, std::uint32_t previous);
    std::array<Place, 3> add_to_buffer(const std::array<std::uint32_t, 3>& vertices, std::uint32_t buffer);
    std::uint32_t bin_for(std::uint32_t buffer, std::uint32_t material);

    LevelDraft& draft_;
    std::uint32_t max_vertices_;
    std::uint32_t first_extra_buffer_;
    /// For each vertex of the soup, the first and the latest place that it was put.
    std::vector<std::array<Place, 2>> places_;
    std::unordered_map<std::uint64_t, std::uint32_t> bins_;
    std::unordered_multimap<std::size_t, std::uint32_t> made_by_hash_;
};

}  // namespace leafbin
