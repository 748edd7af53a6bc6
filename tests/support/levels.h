// Compiling levels, and measuring what came out.
#pragma once

#include <map>

#include "leafbin/query.h"
#include "leafbin/view.h"
#include "tests/support/scenes.h"

namespace leafbin::test {

using Path = std::filesystem::path;

/// Each of these throws the compiler's message if it fails.
std::vector<std::byte> bytes_of(const CompileInput& input, const CompileOptions& options = {});
Level level_of(Meshes meshes, const CompileOptions& options = {});
Level level_from(const Path& scene, const CompileOptions& options = {});
/// Empty if it compiles.
std::string error_from(const Path& scene, const CompileOptions& options = {});
/// One a line.
std::string warnings_from(const Path& scene, const CompileOptions& options = {});

/// Every kind of tree, clipped and not.
std::vector<CompileOptions> every_tree();
/// The static ones, read batch by batch with no help from the tree's boxes.
std::vector<FoundTriangle> triangles_of(const Level& level);
std::vector<Vertex> vertices_of(const Level& level);
std::map<std::string, double> area_by_material(const Level& level);
double area_of(const Level& level);
/// Edges that more triangles run along one way than the other.
std::size_t open_edges(const Level& level, std::span<const Batch> batches);
std::size_t open_edges(std::span<const FoundTriangle> triangles);
std::size_t open_edges(const Level& level);
/// What `leafbin verify` would print; empty if nothing.
std::string faults_of(const Level& level);

Camera camera_at(Vec3 eye, Vec3 target, std::uint32_t width = 320, std::uint32_t height = 180);
Path test_data(const std::string& name);
std::string read_file(const Path& path);

/// A folder that lasts as long as this does.
class Scratch {
public:
    Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch();

    Path operator/(const std::string& name) const { return folder_ / name; }
    Path write(const std::string& name, std::string_view contents) const;
    /// A square PNG of one colour, with a second colour in its top left quarter if one is given.
    Path write_png(const std::string& name, std::array<std::uint8_t, 4> color, std::uint32_t size = 4,
                   std::optional<std::array<std::uint8_t, 4>> corner = {}) const;
    Level run_script(std::string_view source, const CompileOptions& options = {}) const;

private:
    Path folder_;
};

}  // namespace leafbin::test
