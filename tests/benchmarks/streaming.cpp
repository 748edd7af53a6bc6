// Flying over a world of 100 tiles, and walking in the level.
#include <chrono>

#include "cli/inspect/expect.h"
#include "leafbin/render_queue.h"
#include "tests/benchmarks/subject.h"
#include "tests/support/levels.h"
#include "tests/support/wander.h"
#include "viewer/background_loader.h"

namespace leafbin::bench {
namespace {

constexpr int frames = 1500;

// Each tile is the level under a name of its own, so that each is mapped and checked anew.
Level world_of(const Subject& subject, const test::Scratch& scratch, float side) {
    for (int k = 0; k < 100; ++k)
        std::filesystem::create_symlink(std::filesystem::absolute(subject.level.path()),
                                        scratch / fmt::format("{}.lfb", k));
    const std::string script = fmt::format(
        "for k = 0, 99 do add(level {{ file = k .. '.lfb', position = {{ k % 10 * {0}, 0, k // 10 * {0} }} }}) end",
        side);
    expect_none(write_file(scratch / "world.lfb", test::bytes_of({{scratch.write("world.lua", script)}})));
    return expect(Level::open(scratch / "world.lfb"));
}

// The time is that of the slowest call of Scene::stream().
void fly_over_tiles(benchmark::State& state, const Subject& subject, bool has_loader) {
    const test::Scratch scratch;
    const float side = largest(subject.level.bounds().size());
    BackgroundLoader loader;
    Scene scene;
    expect(scene.add_level(world_of(subject, scratch, side)));
    if (has_loader) scene.set_loader(loader.hooks());
    scene.update();
    RenderQueue queue;
    std::chrono::duration<double> slowest{};
    double tiles_in_view = 0;
    while (state.KeepRunning()) {
        for (int frame = 0; frame < frames; ++frame) {
            const float share = static_cast<float>(frame) / frames;
            const Vec3 eye =
                subject.level.bounds().center() + Vec3{9 * share, 0.2F, 4.5F + 4.5F * std::sin(9 * share)} * side;
            const auto start = std::chrono::steady_clock::now();
            if (!scene.stream(eye, side).empty()) return state.SkipWithError("a tile did not open");
            slowest = std::max<std::chrono::duration<double>>(slowest, std::chrono::steady_clock::now() - start);
            scene.update();
            queue.build(scene, test::camera_at(eye, eye + Vec3{1, -2, 0}));
            tiles_in_view += static_cast<double>(queue.views().size()) / frames;
            std::this_thread::sleep_until(start + std::chrono::milliseconds(4));
        }
    }
    state.counters["seconds"] = slowest.count();
    state.counters["tiles in view"] = tiles_in_view;
}

void walk_at_random(benchmark::State& state, const Subject& subject) {
    constexpr int steps = 100'000;
    std::vector<Vec3> starts;
    starts.reserve(subject.views.size());
    for (const Viewpoint& view : subject.views) starts.emplace_back(view.eye - subject.level.origin());
    while (state.KeepRunning()) {
        const test::Wandering result = test::wander(subject.level, starts, steps);
        state.counters.insert({{"inside", result.inside},
                               {"through", result.through},
                               {"stuck", result.stuck},
                               {"in the open", result.in_the_open},
                               {"metres", result.distance}});
    }
    report_time_per_item(state, steps);
}

}  // namespace

void add_streaming(const Subject& subject) {
    add("streaming/slowest call, with a loader",
        [&](benchmark::State& state) { fly_over_tiles(state, subject, true); });
    add("streaming/slowest call, without", [&](benchmark::State& state) { fly_over_tiles(state, subject, false); });
    add("mover/random step, with its checks", [&](benchmark::State& state) { walk_at_random(state, subject); });
}

}  // namespace leafbin::bench
