// Decides whether a mesh is worth storing once, in place of a copy for each placement.
#pragma once

#include <cstdint>

namespace leafbin {

/// About how many bytes a triangle adds to a file when it is merged into the level's triangles, with its share of
/// vertices, tree and simplified versions.
inline constexpr double bytes_per_triangle = 48;

/// The bytes that instancing a mesh saves, less a penalty for drawing it. A mesh should be instanced if the result is
/// positive.
constexpr double gain_of_instancing(std::uint64_t triangles, std::uint64_t placements) {
    // The penalties are in bytes. They are well above what an instance and a mesh take in the file, because merged
    // triangles join into a few batches and instances do not.
    constexpr double price_of_instance = 1024;
    constexpr double price_of_mesh = 48 * 1024;
    const auto copies = static_cast<double>(placements);
    return (copies - 1) * static_cast<double>(triangles) * bytes_per_triangle - copies * price_of_instance -
           price_of_mesh;
}

/// True if a variant of a mesh (a copy with the edits that close its seams) should be stored once for these placements.
/// The mesh has passed gain_of_instancing() already, so a small saving is enough.
constexpr bool is_worth_a_variant(std::uint64_t triangles, std::uint64_t placements) {
    constexpr double least_bytes_saved = 4096;
    return static_cast<double>((placements - 1) * triangles) * bytes_per_triangle > least_bytes_saved;
}

}  // namespace leafbin
