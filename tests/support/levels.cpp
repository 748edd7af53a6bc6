#include "tests/support/levels.h"

#include <cstdlib>
#include <fstream>

#include "cli/inspect/expect.h"
#include "cli/inspect/verify.h"
#include "compiler/support/image.h"
#include "compiler/support/text.h"
#include "runtime/math/geometry.h"
#include "runtime/math/placement.h"

namespace leafbin::test {
namespace {

std::vector<Batch> leaf_batches(const Level& level) {
    std::vector<Batch> batches;
    for (std::uint32_t leaf = 0; leaf < level.leaf_count(); ++leaf)
        std::ranges::copy(level.leaf_batches(leaf), std::back_inserter(batches));
    return batches;
}

}  // namespace

std::vector<std::byte> bytes_of(const CompileInput& input, const CompileOptions& options) {
    return expect(compile(input, options)).bytes;
}

Level level_of(Meshes meshes, const CompileOptions& options) {
    return expect(Level::adopt(bytes_of({.meshes = std::move(meshes)}, options)));
}

Level level_from(const Path& scene, const CompileOptions& options) {
    return expect(Level::adopt(bytes_of({{scene}}, options)));
}

std::string error_from(const Path& scene, const CompileOptions& options) {
    const Result<CompiledLevel> result = compile({{scene}}, options);
    return result ? "" : result.error().message;
}

std::string warnings_from(const Path& scene, const CompileOptions& options) {
    std::string text;
    for (const std::string& warning : expect(compile({{scene}}, options)).warnings) text += warning + "\n";
    return text;
}

std::vector<CompileOptions> every_tree() {
    std::vector<CompileOptions> all(1);
    for (const TreeKind kind : {TreeKind::kd, TreeKind::octree, TreeKind::quadtree, TreeKind::quadtree_y}) {
        for (const bool clip : {false, true}) all.push_back({.tree = kind, .clip = clip});
    }
    return all;
}

std::vector<FoundTriangle> triangles_of(const Level& level) {
    std::vector<FoundTriangle> triangles;
    for (std::uint32_t leaf = 0; leaf < level.leaf_count(); ++leaf) {
        const std::uint32_t instance = level.leaf_instance(leaf);
        const MeshInstance placed = instance != none ? level.instances()[instance] : MeshInstance{};
        for (const Batch& batch :
             instance != none ? level.meshes()[placed.mesh].levels[0].batches : level.leaf_batches(leaf)) {
            for (std::uint32_t t = 0; t < batch.index_count / 3; ++t) {
                const std::array v = level.triangle(batch, t);
                triangles.push_back({placed_corners(placed, {v[0].position, v[1].position, v[2].position}),
                                     level.bins()[batch.bin].material, leaf});
            }
        }
    }
    return triangles;
}

std::vector<Vertex> vertices_of(const Level& level) {
    std::vector<Vertex> vertices;
    for (const Batch& batch : leaf_batches(level)) {
        for (std::uint32_t t = 0; t < batch.index_count / 3; ++t)
            std::ranges::copy(level.triangle(batch, t), std::back_inserter(vertices));
    }
    return vertices;
}

std::map<std::string, double> area_by_material(const Level& level) {
    std::map<std::string, double> areas;
    for (const FoundTriangle& triangle : triangles_of(level))
        areas[level.materials()[triangle.material].name] += leafbin::area_of(triangle.corners);
    return areas;
}

double area_of(const Level& level) {
    double total = 0;
    for (const auto& entry : area_by_material(level)) total += entry.second;
    return total;
}

std::size_t open_edges(std::span<const FoundTriangle> triangles) {
    using Point = std::array<float, 3>;
    std::map<std::pair<Point, Point>, int> balance;
    for (const FoundTriangle& triangle : triangles) {
        const auto point = [&](std::size_t k) { return std::bit_cast<Point>(triangle.corners[k % 3]); };
        for (std::size_t k = 0; k < 3; ++k)
            balance[std::minmax({point(k), point(k + 1)})] += point(k) < point(k + 1)   ? 1
                                                              : point(k) > point(k + 1) ? -1
                                                                                        : 0;
    }
    return std::ranges::count_if(balance, [](const auto& edge) { return edge.second != 0; });
}

std::size_t open_edges(const Level& level, std::span<const Batch> batches) {
    std::vector<FoundTriangle> triangles;
    for (const Batch& batch : batches) {
        for (std::uint32_t t = 0; t < batch.index_count / 3; ++t) {
            const std::array v = level.triangle(batch, t);
            triangles.push_back({{v[0].position, v[1].position, v[2].position}});
        }
    }
    return open_edges(triangles);
}

std::size_t open_edges(const Level& level) {
    return open_edges(triangles_of(level));
}

std::string faults_of(const Level& level) {
    Findings findings;
    verify_level(level, findings);
    return findings.as_text();
}

Camera camera_at(Vec3 eye, Vec3 target, std::uint32_t width, std::uint32_t height) {
    return CameraSettings{.width = width, .height = height}.camera({DVec3(eye), DVec3(target)}, {});
}

Path test_data(const std::string& name) {
    return Path(LEAFBIN_SOURCE_DIR) / "test_data" / name;
}

std::string read_file(const Path& path) {
    std::string contents(std::filesystem::file_size(path), '\0');
    std::ifstream(path, std::ios::binary).read(contents.data(), std::ssize(contents));
    return contents;
}

Scratch::Scratch() {
    std::string name = (std::filesystem::temp_directory_path() / "leafbin-test-XXXXXX").string();
    if (mkdtemp(name.data()) == nullptr) fail("cannot make {}", name);
    folder_ = std::filesystem::canonical(name);
}

Scratch::~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

Path Scratch::write(const std::string& name, std::string_view contents) const {
    std::filesystem::create_directories((folder_ / name).parent_path());
    std::ofstream(folder_ / name, std::ios::binary) << contents;
    return folder_ / name;
}

Path Scratch::write_png(const std::string& name, Rgba8 color, std::uint32_t size, std::optional<Rgba8> corner) const {
    Image image{size, size};
    for (std::uint32_t at = 0; at < size * size; ++at)
        image.pixels.push_back(at % size < size / 2 && at / size < size / 2 ? corner.value_or(color) : color);
    return write(name, as_text(encode_png(image)));
}

Level Scratch::run_script(std::string_view source, const CompileOptions& options) const {
    return level_from(write("script.lua", source), options);
}

}  // namespace leafbin::test
