// Decides whether a mesh is worth storing once, in place of a copy for each placement.
#pragma once

#include <cstdint>

namespace leafbin {

/// About what a baked-in triangle adds to a file, with its share of vertices, tree and simplified versions.
inline constexpr double bytes_per_triangle = 48;

/// The bytes that instances save, less their price. Baked-in triangles merge into a few batches, and instances do not,
/// so the prices are well above their size in the file. A mesh should be instanced if the result is positive.
constexpr double gain_of_instancing(std::uint64_t triangles, std::uint64_t placements) {
    constexpr double price_of_instance = 1024;
    constexpr double price_of_mesh = 48 * 1024;
    const auto copies = static_cast<double>(placements);
    return (copies - 1) * static_cast<double>(triangles) * bytes_per_triangle - copies * price_of_instance -
           price_of_mesh;
}

/// A variant is of a mesh that has been found worth instancing already, so it need only save something.
constexpr bool is_worth_a_variant(std::uint64_t triangles, std::uint64_t placements) {
    return static_cast<double>((placements - 1) * triangles) * bytes_per_triangle > 4096;
}

}  // namespace leafbin
