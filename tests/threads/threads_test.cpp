// What the headers promise about threads. These tests run under ThreadSanitizer.
#include <gmock/gmock.h>

#include <thread>

#include "leafbin/objects.h"
#include "leafbin/render_queue.h"
#include "tests/support/levels.h"
#include "viewer/background_loader.h"

namespace leafbin::test {
namespace {

// The compiler's thread pool is not built with the sanitizer, which would take its handovers for races.
const CompileOptions on_one_thread{.threads = 1};

void expect_same_on_every_thread(const std::function<std::uint64_t()>& work) {
    std::array<std::uint64_t, 3> results{};
    {
        std::vector<std::jthread> threads;
        threads.reserve(results.size());
        for (std::uint64_t& result : results) threads.emplace_back([&] { result = work(); });
    }
    EXPECT_THAT(results, testing::Each(testing::AllOf(testing::Gt(0U), work())));
}

TEST(Threads, ViewsOfOneLevelRunSideBySide) {
    const Level level = level_of(rooms(4), on_one_thread);
    expect_same_on_every_thread([&] {
        View view(level);
        std::uint64_t total = 0;
        for (int step = 0; step < 30; ++step) {
            view.cull(camera_at({static_cast<float>(step), 1.5F, 4}, {16, 1, 16}));
            total += view.triangle_count() + (any_hit(level, {{4, 1, 4}, {1, 0, 0}}) ? 1 : 0);
        }
        return total;
    });
}

TEST(Threads, BakedLightIsLookedUpSideBySide) {
    const Level level = level_of(rooms(1), {.threads = 1, .bake = true, .texel_size = 1});
    expect_same_on_every_thread([&] {
        float total = 0;
        for (int step = 1; step < 30; ++step)
            total += light_at(level, {static_cast<float>(step) / 4, 1.5F, 4}, 0.3F).irradiance({0, 1, 0}).x;
        return static_cast<std::uint64_t>(total);
    });
}

TEST(Threads, ConstCallsShareOneCulledView) {
    View view(level_of(rooms(4), on_one_thread));
    view.cull(camera_at({4, 1.5F, 4}, {16, 1, 16}));
    ObjectSet objects;
    Random random(1);
    for (int k = 0; k < 2000; ++k) {
        const Vec3 place{random.between(0, 32), 1, random.between(0, 32)};
        objects.insert(Box{place, place}.grown(0.3F), 0);
    }
    expect_same_on_every_thread([&] {
        std::vector<Object> found;
        objects.find_visible(view, found);
        return std::ranges::count_if(found, [&](const Object& object) { return view.is_visible(object.bounds); });
    });
}

TEST(Threads, QueuesAreBuiltFromOneScene) {
    Scene scene;
    ASSERT_TRUE(scene.add_level(level_from(test_data("scenes/every_feature.lua"), on_one_thread)));
    const NodeId gone = *scene.create({});
    ASSERT_TRUE(scene.create({}) && scene.destroy(gone));
    scene.update();
    expect_same_on_every_thread([&] {
        RenderQueue queue;
        queue.build(scene, camera_at({0, 8, 20}, {}));
        return queue.triangle_count() + scene.children(scene.root()).size();
    });
}

TEST(Threads, QueriesShareAScene) {
    Scene scene;
    ASSERT_TRUE(scene.add_level(Scratch().run_script("add(sphere { segments = 40, dynamic = true })", on_one_thread)));
    scene.update();
    expect_same_on_every_thread([&] {
        return static_cast<std::uint64_t>(100 * nearest_hit(scene, {{0, 0, 3}, {0, 0, -1}})->t);
    });
}

TEST(Threads, LevelsArriveFromTheLoadersThread) {
    const Scratch scratch;
    const std::vector<std::byte> tile = bytes_of({.meshes = rooms(1)}, on_one_thread);
    ASSERT_FALSE(write_file(scratch / "tile.lfb", tile));
    const Path script = scratch.write(
        "world.lua", "for x = 0, 3 do add(level { file = 'tile.lfb', position = { 100 * x, 0, 0 } }) end");
    ASSERT_FALSE(write_file(scratch / "world.lfb", bytes_of({{script}}, on_one_thread)));
    BackgroundLoader loader;
    Scene scene;
    scene.set_loader(loader.hooks());
    ASSERT_TRUE(scene.add_level(*Level::open(scratch / "world.lfb")));
    for (const float x : {4.0F, 9000.0F, 304.0F}) {
        for (int frame = 0; frame < 5 || (x < 400 && !any_hit(scene, {{x, 1, 4}, {0, -1, 0}})); ++frame) {
            ASSERT_THAT(scene.stream({x, 1, 4}, 20), testing::IsEmpty());
            scene.update();
        }
    }
    EXPECT_FALSE(any_hit(scene, {{4, 1, 4}, {0, -1, 0}}));
}

TEST(Threads, TheSanitizerCatchesARace) {
    const auto race = [] {
        static int shared = 0;
        std::thread other([] { ++shared; });
        ++shared;
        other.join();
        std::exit(shared > 0 ? 0 : 1);
    };
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_DEATH(race(), "data race");
}

}  // namespace
}  // namespace leafbin::test
