// Compiles scenes into a level: what `leafbin compile` does, as a library.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "leafbin/content.h"
#include "leafbin/result.h"

namespace leafbin {

enum class TreeKind : std::uint8_t { bvh, kd, octree, quadtree, quadtree_y };
enum class UpAxis : std::uint8_t { from_file, x, y, z };

/// Each option is the flag of the same name; docs/command-line.md has the details.
/// A pattern matches a whole node or material name, with * and ? as wildcards.
struct CompileOptions {
    /// Metres in a unit of the files. 0 takes what each file states, or else 1.
    double scale = 0;
    UpAxis up = UpAxis::from_file;
    std::vector<std::filesystem::path> texture_dirs;
    /// If set, nothing outside this folder is read.
    std::filesystem::path root;
    /// Makes warnings errors.
    bool strict = false;
    std::vector<std::string> dynamic;
    std::vector<std::string> collision_only;
    /// PATTERN or PATTERN=VALUE.
    std::vector<std::string> detail_areas;
    /// Patterns of dynamic nodes whose meshes get impostors.
    std::vector<std::string> impostors;

    TreeKind tree = TreeKind::bvh;
    /// Not for a BVH.
    bool clip = false;
    std::uint32_t leaf_triangles = 64;  ///< From 1.
    std::uint32_t leaf_areas = 4;       ///< From 1.
    float leaf_size = 0;                ///< Metres; 0 is no limit.
    std::uint32_t max_depth = 64;       ///< Two-way splits, 1 to 128. It outranks the leaf limits.

    bool repair = true;
    float weld_position = 0;        ///< Metres. 0 suits the scene, starting from 0.5 mm.
    float weld_normal = 1;          ///< Degrees, 0 to 90.
    float weld_uv = 1.0F / 16384;   ///< 0 to 1.
    float weld_color = 1.0F / 512;  ///< 0 to 1.
    float crease_angle = 40;        ///< Degrees, 0 to 180: where made normals turn hard.

    std::uint32_t max_vertices = 65535;  ///< From 3. Above 65,535, indices have 32 bits.
    bool lod = true;
    bool render_data = true;
    bool lossless_textures = false;
    bool compress = false;
    /// 0 uses every core. The level's bytes do not depend on it.
    std::uint32_t threads = 0;
};

/// Triangles from memory. Zero normals are made from the faces. The material may not have textures.
struct InputMesh {
    std::string name;
    std::vector<Vertex> vertices;
    std::vector<std::uint32_t> indices;
    Material material;
};

/// Everything here goes into one level.
struct CompileInput {
    /// Scenes and Lua scripts.
    std::vector<std::filesystem::path> files;
    std::vector<InputMesh> meshes;
    std::vector<DetailArea> detail_areas;
};

/// Called on the calling thread. Any may be empty.
struct CompileEvents {
    std::function<void(std::string_view stage)> on_stage;
    /// Called before a scene is parsed. Assimp can crash the process on a broken one.
    std::function<void(const std::filesystem::path& scene)> on_scene;
    std::function<void(std::string_view text)> on_warning;
    /// What a script prints.
    std::function<void(std::string_view text)> on_print;
};

struct CompiledLevel {
    struct Count {
        std::string name;
        std::uint64_t value = 0;
    };
    struct Stage {
        std::string name;
        double seconds = 0;
    };

    /// For write_file() or Level::adopt().
    std::vector<std::byte> bytes;
    std::vector<std::filesystem::path> files_read;
    std::vector<std::string> warnings;
    /// For people: the names may change between releases.
    std::vector<Count> counts;
    std::vector<Stage> stages;
};

Result<CompiledLevel> compile(const CompileInput& input, const CompileOptions& options = {},
                              const CompileEvents& events = {});

/// Replaces the file in one step: a failure or a kill leaves the old one whole.
[[nodiscard]] std::optional<Error> write_file(const std::filesystem::path& path, std::span<const std::byte> bytes);

}  // namespace leafbin
