// A world that is streamed through the engine's own loader.
#include <gmock/gmock.h>

#include "leafbin/render_queue.h"
#include "runtime/level/level_data.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// Its levels are in a pack, and are loaded only when the test says so.
class PackedWorld : public testing::Test {
protected:
    PackedWorld() {
        const Scratch scratch;
        const auto compiled = [&](const std::string& script) { return bytes_of({{scratch.write("a.lua", script)}}); };
        const std::string box = ", min = { -1, -1, -1 }, max = { 1, 1, 1 }";
        pack["tiles/town.lfb"] = compiled("add(box {}, level { file = 'inn.lfb', position = { 0, 0, 5 }" + box +
                                          " }) "
                                          "for k = 1, 70 do add(transform { name = 'spot ' .. k }) end");
        pack["tiles/inn.lfb"] = compiled("add(box {})");
        EXPECT_TRUE(scene.add_level(
            *Level::adopt(compiled("add(level { name = 'town', file = 'tiles/town.lfb'" + box +
                                   " }, level { file = 'gone.lfb', position = { 500, 0, 0 }" + box + " })"))));
        scene.set_loader({[&](const Path& path, Trust /*trust*/, const LevelLoader::Done& done) {
                              requests.emplace_back(path.generic_string(), done);
                          },
                          [&](const Level& level) { released.push_back(level.data().weak_from_this()); }});
    }

    std::vector<std::string> answer() {
        std::vector<std::string> paths;
        for (const auto& [path, done] : std::exchange(requests, {})) {
            done(pack.contains(path) ? Level::borrow(pack[path]) : Error{ErrorCode::io, path + " is not in the pack"});
            paths.push_back(path);
        }
        return paths;
    }

    std::size_t run_frames(Vec3 eye, int count) {
        std::size_t errors = 0;
        for (int frame = 0; frame < count; ++frame) {
            errors += scene.stream(eye, 50).size();
            scene.update();
            queue.build(scene, camera_at(eye + Vec3{0, 9, 9}, eye));
        }
        return errors;
    }

    bool has_floor_at(float z) const { return any_hit(scene, {{0, 9, z}, {0, -1, 0}}).has_value(); }

    std::map<std::string, std::vector<std::byte>> pack;
    std::vector<std::pair<std::string, LevelLoader::Done>> requests;
    std::vector<std::weak_ptr<const LevelData>> released;
    Scene scene;
    RenderQueue queue;
};

TEST_F(PackedWorld, LevelsArriveLaterAFewNodesAtATimeAndAreHandedBack) {
    run_frames({}, 5);
    EXPECT_FALSE(has_floor_at(0));
    EXPECT_THAT(answer(), ElementsAre("tiles/town.lfb"));
    run_frames({}, 1);
    EXPECT_TRUE(has_floor_at(0) && scene.find("town/spot 1") && !scene.find("town/spot 70"));
    run_frames({}, 5);
    EXPECT_TRUE(scene.find("town/spot 70"));
    EXPECT_THAT(answer(), ElementsAre("tiles/inn.lfb"));
    run_frames({}, 1);
    EXPECT_TRUE(has_floor_at(5) && released.empty());

    run_frames({0, 0, 900}, 1);
    EXPECT_FALSE(has_floor_at(0));
    run_frames({0, 0, 900}, 10);
    EXPECT_FALSE(scene.find("town/spot 1"));
    EXPECT_THAT(released, ElementsAre(testing::Truly([](const auto& level) { return level.expired(); }), testing::_));
}

TEST_F(PackedWorld, TheEyeCanLeaveAndReturnAtAnyStep) {
    Random random(1);
    for (int visit = 0; visit < 60; ++visit) {
        EXPECT_EQ(run_frames({0, 0, visit % 2 == 0 ? 0.0F : 900.0F}, static_cast<int>(random.below(7))), 0U);
        if (random.below(2) == 0) answer();
    }
    for (int round = 0; round < 3; ++round) {
        answer();
        EXPECT_EQ(run_frames({}, 10), 0U);
    }
    EXPECT_TRUE(has_floor_at(5) && scene.find("town/spot 70"));
}

TEST_F(PackedWorld, ANodeThatIsTakenFromAClosingLevelLivesOn) {
    run_frames({}, 1);
    answer();
    run_frames({}, 6);
    const NodeId spot = scene.find("town/spot 1");
    const NodeId neighbour = scene.find("town/spot 2");
    run_frames({0, 0, 900}, 1);
    ASSERT_TRUE(scene.desc(spot) != nullptr && !scene.parent(spot)) << "it is waiting to be destroyed";
    ASSERT_TRUE(scene.attach(spot, scene.root()));
    run_frames({0, 0, 900}, 10);
    EXPECT_EQ(scene.desc(neighbour), nullptr);
    EXPECT_EQ(scene.parent(spot), scene.root());
    for (const NodeId child : scene.children(scene.root())) EXPECT_NE(scene.desc(child), nullptr);
}

TEST_F(PackedWorld, AFailureIsReportedOnceAndTriedAgainAfterLeaving) {
    for (int visit = 0; visit < 2; ++visit) {
        EXPECT_EQ(run_frames({500, 0, 0}, 2), 0U);
        EXPECT_THAT(answer(), ElementsAre("gone.lfb"));
        EXPECT_EQ(run_frames({500, 0, 0}, 5), 1U);
        EXPECT_THAT(answer(), IsEmpty());
        run_frames({900, 0, 0}, 1);
    }
}

TEST_F(PackedWorld, AnAnswerAfterTheSceneIsGoneDoesNoHarm) {
    run_frames({}, 1);
    scene = Scene();
    EXPECT_THAT(answer(), ElementsAre("tiles/town.lfb"));
}

TEST(Scene, LightsAndLensesCanChange) {
    Scene scene;
    const NodeId lamp = *scene.create({.kind = NodeKind::light});
    const NodeId eye = *scene.create({.kind = NodeKind::camera});
    scene.update();
    const Camera wide = scene.camera(eye, 64, 64);
    ASSERT_TRUE(scene.set_light(lamp, {.intensity = 7}) && scene.set_lens(eye, {.fov_y = 0.1F}));
    EXPECT_GT(scene.camera(eye, 64, 64).view_projection.m[0], 10 * wide.view_projection.m[0]);
    RenderQueue queue;
    queue.build(scene, wide);
    EXPECT_EQ(queue.lights()[0].light.intensity, 7);
    EXPECT_FALSE(scene.set_light({}, {}) || scene.set_lens({}, {}));
}

}  // namespace
}  // namespace leafbin::test
