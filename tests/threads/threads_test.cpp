// What the headers promise about threads. These tests run under ThreadSanitizer.
#include <gmock/gmock.h>

#include <cstdlib>
#include <fstream>
#include <thread>

#include "leafbin/light.h"
#include "leafbin/objects.h"
#include "leafbin/query.h"
#include "leafbin/render_queue.h"
#include "tests/support/random.h"
#include "viewer/background_loader.h"

namespace leafbin::test {
namespace {

// A square of rooms, each 8 m across and open to the sky, with a doorway in one wall and a ball in the middle.
constexpr const char* rooms_script = R"(for x = 0, side - 1 do for z = 0, side - 1 do
    add(transform { position = { 8 * x + 4, 0, 8 * z + 4 },
        box { size = { 8, 1, 8 }, position = { 0, -0.5, 0 } }, sphere { position = { 2, 1, 2 } },
        box { size = { 0.4, 3, 6 }, position = { 4, 1.5, 1 } }, box { size = { 8, 3, 0.4 }, position = { 0, 1.5, 4 } } })
end end)";

Camera camera_at(Vec3 eye, Vec3 target) {
    return {perspective(1, 16.0F / 9, 0.1F, 1000) * look_at(eye, target), 320, 180};
}

// The compiler is not built with this sanitiser, so levels come from the command.
class Threads : public testing::Test {
protected:
    Threads() {
        if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("cannot make " + folder_);
    }
    ~Threads() override { std::filesystem::remove_all(folder_); }

    Level compiled(const std::string& name, const std::string& script, const std::string& flags = "") const {
        const std::string stem = folder_ + "/" + name;
        std::ofstream(stem + ".lua") << script;
        const std::string command =
            "'" LEAFBIN_PROGRAM "' compile -q '" + stem + ".lua' -o '" + stem + ".lfb' " + flags;
        if (std::system(command.c_str()) != 0) throw std::runtime_error("failed: " + command);
        return *Level::open(stem + ".lfb");
    }

    Level rooms_level(int side, const std::string& flags = "") const {
        return compiled("rooms", "local side = " + std::to_string(side) + "\n" + rooms_script, flags);
    }

private:
    std::string folder_ = (std::filesystem::temp_directory_path() / "leafbin-test-XXXXXX").string();
};

void expect_same_on_every_thread(const std::function<std::uint64_t()>& work) {
    std::array<std::uint64_t, 3> results{};
    {
        std::vector<std::jthread> threads;
        threads.reserve(results.size());
        for (std::uint64_t& result : results) threads.emplace_back([&] { result = work(); });
    }
    EXPECT_THAT(results, testing::Each(testing::AllOf(testing::Gt(0U), work())));
}

TEST_F(Threads, ViewsOfOneLevelRunSideBySide) {
    const Level level = rooms_level(4);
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

TEST_F(Threads, BakedLightIsLookedUpSideBySide) {
    const Level level = rooms_level(1, "--bake --bake-quality draft --texel-size 1");
    expect_same_on_every_thread([&] {
        float total = 0;
        for (int step = 1; step < 30; ++step)
            total += light_at(level, {static_cast<float>(step) / 4, 1.5F, 4}, 0.3F).irradiance({0, 1, 0}).x;
        return static_cast<std::uint64_t>(total);
    });
}

TEST_F(Threads, ConstCallsShareOneCulledView) {
    View view(rooms_level(4));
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

TEST_F(Threads, QueuesAreBuiltFromOneScene) {
    Scene scene;
    ASSERT_TRUE(scene.add_level(*Level::open(LEAFBIN_SOURCE_DIR "/test_data/frozen/v2.lfb")));
    const NodeId gone = *scene.create({});
    ASSERT_TRUE(scene.create({}) && scene.destroy(gone));
    scene.update();
    expect_same_on_every_thread([&] {
        RenderQueue queue;
        queue.build(scene, camera_at({0, 8, 20}, {}));
        return queue.triangle_count() + scene.children(scene.root()).size();
    });
}

TEST_F(Threads, QueriesShareAScene) {
    Scene scene;
    ASSERT_TRUE(scene.add_level(compiled("ball", "add(sphere { segments = 40, dynamic = true })")));
    scene.update();
    expect_same_on_every_thread([&] {
        return static_cast<std::uint64_t>(100 * nearest_hit(scene, {{0, 0, 3}, {0, 0, -1}})->t);
    });
}

TEST_F(Threads, LevelsArriveFromTheLoadersThread) {
    rooms_level(1);
    const Level world =
        compiled("world", "for x = 0, 3 do add(level { file = 'rooms.lfb', position = { 100 * x, 0, 0 } }) end");
    BackgroundLoader loader;
    Scene scene;
    scene.set_loader(loader.hooks());
    ASSERT_TRUE(scene.add_level(world));
    for (const float x : {4.0F, 9000.0F, 304.0F}) {
        for (int frame = 0; frame < 5 || (x < 400 && !any_hit(scene, {{x, 1, 4}, {0, -1, 0}})); ++frame) {
            ASSERT_THAT(scene.stream({x, 1, 4}, 20), testing::IsEmpty());
            scene.update();
        }
    }
    EXPECT_FALSE(any_hit(scene, {{4, 1, 4}, {0, -1, 0}}));
}

TEST_F(Threads, TheSanitizerCatchesARace) {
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
