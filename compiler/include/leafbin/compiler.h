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

enum class BakeQuality : std::uint8_t { draft, normal, final };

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
    /// The nodes or materials that become detail areas, each as PATTERN or PATTERN=VALUE.
    std::vector<std::string> detail_areas;
    /// Patterns of dynamic nodes whose meshes get impostors.
    std::vector<std::string> impostors;

    TreeKind tree = TreeKind::bvh;
    /// Cuts triangles at the planes of the tree's cells. A BVH has no such planes.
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

    /// Stores a repeated mesh once, where that pays. The engine must then draw the instances of each ViewDraw.
    bool instancing = false;
    /// Patterns of nodes that become instances whatever that costs, so that they can be hidden.
    std::vector<std::string> hideable;
    /// Stores which object of the scene each triangle came from, for SourceObjects to read.
    bool objects = true;

    /// Bakes lightmaps and probes. The engine must then use Level::lightmaps() to show them.
    bool bake = false;
    /// Makes lightmap coordinates and no light, for a baker of the engine's own.
    bool lightmap_uvs = false;
    float texel_size = 0;  ///< Metres; 0 suits the scene.
    BakeQuality bake_quality = BakeQuality::normal;
    /// The radiance of the sky in cd/m². If there is a `sky_image`, this multiplies it.
    std::optional<Vec3> sky;
    /// An equirectangular panorama of the sky, usually a Radiance HDR file.
    std::filesystem::path sky_image;
    /// x, y and z are the direction in which the sun's light travels, and w is the lux on a surface that faces the sun.
    std::optional<Vec4> sun;

    /// What the textures of brush maps stand for, each as PATTERN=MEANING.
    std::vector<std::string> map_textures;
    /// What the entity classes of brush maps stand for, each as PATTERN=MEANING.
    std::vector<std::string> map_classes;
};

/// Triangles from memory, in metres with Y up, and with three indices each. A vertex whose normal is zero gets one made
/// from the faces. The material may not have textures.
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

/// Callbacks for following a compile. They are called on the thread that called compile(), and any may be empty.
struct CompileEvents {
    /// Called as each stage of the compiler starts, with its name.
    std::function<void(std::string_view stage)> on_stage;
    /// Called before a scene is parsed. Assimp can crash the process on a broken file, and this tells you which it was.
    std::function<void(const std::filesystem::path& scene)> on_scene;
    /// Called with the text of each warning.
    std::function<void(std::string_view text)> on_warning;
    /// Called with each line that a Lua script prints.
    std::function<void(std::string_view text)> on_print;
    /// Called now and then in a long stage, with the share of it that is done, from 0 to 1.
    std::function<void(float share)> on_progress;
    /// Called before each file is opened. It tells an editor what to watch, even if the compile then fails.
    std::function<void(const std::filesystem::path& file)> on_read;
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

    /// The level, to pass to write_file() or Level::adopt().
    std::vector<std::byte> bytes;
    std::vector<std::filesystem::path> files_read;
    std::vector<std::string> warnings;
    /// What was repaired, added or left out. This is for people to read, and the names may change between releases.
    std::vector<Count> counts;
    /// How long each stage took. These names may change between releases too.
    std::vector<Stage> stages;
    /// For each brush map that is not sealed, its path and a way from an entity to the outside, in the map's own units.
    std::vector<std::pair<std::filesystem::path, std::vector<DVec3>>> leaks;
};

/// Reads the input and returns the bytes of a level. It writes no file, prints nothing, and keeps no reference to its
/// arguments. The same input and options give the same bytes.
///
/// It blocks until it is done, and uses `options.threads` threads meanwhile. Several compiles may run at once. It fails
/// with ErrorCode::bad_usage if the options make no sense, and with ErrorCode::bad_input, naming the file and the
/// cause, if the input cannot be compiled. If an allocation fails, the code is ErrorCode::out_of_memory.
Result<CompiledLevel> compile(const CompileInput& input, const CompileOptions& options = {},
                              const CompileEvents& events = {});

/// Replaces the file in one step, so that a failure or a kill leaves the old one whole, and a running game that has the
/// old one mapped is not disturbed. It is safe from any thread. It fails with ErrorCode::io, naming the path.
[[nodiscard]] std::optional<Error> write_file(const std::filesystem::path& path, std::span<const std::byte> bytes);

}  // namespace leafbin
