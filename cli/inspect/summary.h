// The counts and sizes of a compiled level.
#pragma once

#include "cli/shared/names.h"
#include "leafbin/level.h"

namespace leafbin {

struct Share {
    std::string name;
    std::uint64_t amount = 0;
};

struct Summary {
    /// The triangles at full detail, counting the tree's and those of every mesh node and embedded level.
    std::uint64_t triangles = 0;
    std::uint64_t static_triangles = 0;
    std::uint64_t lod_triangles = 0;
    std::uint64_t vertices = 0;
    /// The bins that have triangles at full detail.
    std::uint64_t bins = 0;
    std::uint64_t objects = 0;
    /// The stored triangles that can occlude, or for a level from Leafbin 1.0, the flat polygons that it stored.
    std::uint64_t occluders = 0;
    std::uint32_t tree_depth = 0;
    /// The box around the tree and the nodes at rest, relative to the origin.
    Box bounds;
    /// How many triangles each material has in the file, where a mesh counts once however often it is placed.
    std::vector<std::uint64_t> material_triangles;
    /// The bytes that each kind of data takes. They add up to the file's size.
    std::vector<Share> bytes;
};

Summary summarise(const Level& level);
/// The triangles of the static tree, counting every instance.
std::uint64_t static_triangles_of(const Level& level);

std::uint64_t size_of(const Texture& texture);
/// The value that the level was compiled with, or an empty string.
std::string recorded_option(const Level& level, std::string_view flag);

std::string format_bytes(std::uint64_t bytes);
std::string format_point(DVec3 point);

}  // namespace leafbin
