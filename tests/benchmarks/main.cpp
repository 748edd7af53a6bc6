// leafbin-bench SOURCE LEVEL VIEWS [Google Benchmark's flags]
// leafbin-bench --generate rooms|terrain|cave OUT.glb     writes a scene of one or two million triangles, and its views
#include <fstream>

#include "cli/inspect/expect.h"
#include "cli/inspect/export_glb.h"
#include "cli/inspect/text_files.h"
#include "tests/benchmarks/subject.h"
#include "tests/support/levels.h"

namespace leafbin::bench {
namespace {

test::Meshes meshes_of_kind(std::string_view kind) {
    if (kind == "terrain") return {test::terrain(1000, 1000, 15)};
    return kind == "cave" ? test::cave(289, 100) : test::rooms(51);
}

void generate(std::string_view kind, std::filesystem::path scene) {
    const test::Meshes meshes = meshes_of_kind(kind);
    const Level level = test::level_of(meshes, {.repair = false, .lod = false});
    expect_none(write_file(scene, export_glb(gather_tree(level), {})));

    std::ofstream views(scene.replace_extension(".views"));
    test::Random random(1);
    for (int view = 0; view < 24; ++view) {
        Vec3 eye = level.bounds().center() + random.point(level.bounds().size().x * 0.2F);
        if (kind == "terrain") eye.y = 102 - nearest_hit(level, {{eye.x, 100, eye.z}, {0, -1, 0}}).value_or(Hit{}).t;
        if (kind == "rooms") eye = {std::round(eye.x / 8) * 8 + 4, 1.7F, std::round(eye.z / 8) * 8 + 4};
        const Vec3 target =
            eye + Vec3{random.between(-1, 1), kind == "cave" ? random.between(-1, 1) : 0, random.between(-1, 1)};
        views << fmt::format("{} {} {} {} {} {}\n", eye.x, eye.y, eye.z, target.x, target.y, target.z);
    }
}

int run(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    if (argc != 4) fail("usage: leafbin-bench SOURCE LEVEL VIEWS, or --generate rooms|terrain|cave OUT.glb");
    if (std::string_view(argv[1]) == "--generate") {
        generate(argv[2], argv[3]);
        return 0;
    }
    const Subject subject{argv[1], expect(Level::open(argv[2])), read_viewpoints(argv[3])};
    for (const auto add_group : {add_culling, add_peers, add_moving_things, add_streaming, add_frames})
        add_group(subject);
    benchmark::RunSpecifiedBenchmarks();
    return 0;
}

}  // namespace

Camera Subject::overhead() const {
    const DVec3 center = DVec3(level.bounds().center()) + level.origin();
    const float size = diagonal_of(level.bounds());
    return CameraSettings{.near_distance = size / 100, .far_distance = 2 * size}.camera(
        {center + DVec3{0, size * 0.8, size / 100.0}, center}, level.origin());
}

void add(const std::string& name, const std::function<void(benchmark::State&)>& run) {
    benchmark::RegisterBenchmark(name.c_str(), run)->UseRealTime()->Unit(benchmark::kMicrosecond);
}

}  // namespace leafbin::bench

int main(int argc, char** argv) {
    try {
        return leafbin::bench::run(argc, argv);
    } catch (const std::exception& error) {
        fmt::print(stderr, "leafbin-bench: {}\n", error.what());
        return 1;
    }
}
