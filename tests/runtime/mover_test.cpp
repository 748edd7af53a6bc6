// The character mover, on steps, slopes and platforms, and with random input.
#include <gtest/gtest.h>

#include "leafbin/scene.h"
#include "tests/support/levels.h"
#include "tests/support/wander.h"

namespace leafbin::test {
namespace {

constexpr Vec3 falling{0, -0.05F, 0};
const std::string floor_script = "add(box { size = { 40, 1, 40 }, position = { 0, -0.5, 0 } })";

// Walks east from zero for 4 m. Returns the mover, and whether it was on the ground all the way.
std::pair<Mover, bool> walk_east(const std::string& script, float stride, Mover mover = {}) {
    const Level level = Scratch().run_script(script);
    mover.teleport({0, 0.01F, 0});
    mover.move(level, falling);
    bool stayed_down = true;
    for (int step = 0; static_cast<float>(step) * stride < 3.999F; ++step) {
        mover.move(level, falling + Vec3{stride, 0, 0});
        stayed_down &= mover.ground().has_value();
    }
    return {mover, stayed_down};
}

TEST(Mover, ClimbsAStepAtAnySpeedButNotAHigherOne) {
    const auto end_at = [](const std::string& height, float stride) {
        return walk_east(floor_script + "add(box { size = { 9, 2 * " + height + ", 9 }, position = { 6.5, 0, 0 } })",
                         stride)
            .first.feet();
    };
    for (const float stride : {0.02F, 0.1F, 1.0F}) {
        for (const float height : {0.1F, 0.3F, 0.44F}) {
            const Vec3 end = end_at(std::to_string(height), stride);
            EXPECT_TRUE(end.x > 3.8F && std::abs(end.y - height) < 0.01F)
                << stride << " " << height << ": " << end.x << " " << end.y;
        }
        EXPECT_LT(length(end_at("0.5", stride) - Vec3{1.65F, 0, 0}), 0.01F) << stride;
    }
}

TEST(Mover, WalksUpAGentleSlopeAndNotASteepOne) {
    const auto end_at = [](const std::string& degrees) {
        return walk_east(floor_script + "add(group { position = { 1, 0, 0 }, rotation = { 0, 0, " + degrees +
                             " }, quad { size = 20, rotation = { -90, 0, 0 } } })",
                         0.05F)
            .first.feet();
    };
    EXPECT_NEAR(end_at("40").x, 4, 0.05);
    EXPECT_LT(end_at("50").y, 0.02F);
}

TEST(Mover, FollowsStairsDownIfItSnaps) {
    const std::string stairs =
        "for k = 0, 9 do add(box { size = { 1, 1, 4 }, position = { k, -0.5 - 0.3 * k, 0 } }) end";
    EXPECT_TRUE(walk_east(stairs, 0.25F).second);
    Mover hopping;
    hopping.ground_snap = 0;
    EXPECT_FALSE(walk_east(stairs, 0.25F, hopping).second);
}

TEST(Mover, SlidesAlongAWallStopsInACornerAndFeelsACeiling) {
    InputMesh room;
    for (const Box& box : {Box{{-9, -1, -9}, {9, 0, 9}},
                           {{2, 0, -9}, {2.01F, 3, 9}},
                           {{-9, 0, 5}, {9, 3, 5.01F}},
                           {{-9, 2, -9}, {9, 3, 9}}})
        add_box(room, box);
    const Level level = level_of({room});
    Mover mover;
    mover.move(level, {3, 0, 3});
    EXPECT_LT(length(mover.feet() - Vec3{1.65F, 0, 3}), 0.01F);
    mover.move(level, {1e5F, 0, 1e5F});
    EXPECT_LT(length(mover.feet() - Vec3{1.65F, 0, 4.65F}), 0.01F);
    EXPECT_FALSE(mover.hit_ceiling());
    mover.move(level, {0, 1, 0});
    EXPECT_TRUE(mover.hit_ceiling() && !mover.ground() && std::abs(mover.feet().y - 0.2F) < 0.01F);
}

TEST(Mover, RidesAPlatformAndIsPushedByADoor) {
    Scene scene;
    ASSERT_TRUE(scene.add_level(Scratch().run_script(floor_script + R"(
        add(box { name = 'lift', size = { 4, 0.2, 4 }, position = { 0, 3, 0 }, dynamic = true })
        add(box { name = 'door', size = { 0.2, 3, 4 }, position = { 9, 1, 0 }, dynamic = true })
        add(box { size = { 0.01, 3, 4 }, position = { 12, 1, 0 } }))")));
    Mover mover;
    const auto frame = [&](const char* name, const Transform& transform) {
        scene.set_transform(scene.find(name), transform);
        scene.update();
        mover.move(scene, falling);
    };
    mover.teleport({1, 3.12F, 0});
    for (int k = 0; k <= 10; ++k) {
        const float share = static_cast<float>(k) / 10;
        frame("lift", {{0, 3 + 20 * share * (1 - share), 2 * share}, {0, share, 0, 1}});
    }
    EXPECT_LT(length(mover.feet() - Vec3{0, 3.1F, 1}), 0.01F);
    EXPECT_EQ(mover.ground()->node, scene.find("lift"));

    mover.teleport({10, 0, 0});
    for (int k = 0; k <= 20; ++k) frame("door", {{9 + static_cast<float>(k) / 10, 1, 0}});
    EXPECT_TRUE(std::abs(mover.feet().x - 11.45F) < 0.01F && !mover.is_crushed());
    for (int k = 21; k <= 25; ++k) frame("door", {{9 + static_cast<float>(k) / 10, 1, 0}});
    EXPECT_TRUE(mover.feet().x < 11.65F && mover.is_crushed());
}

TEST(Mover, AMoveEndsEvenIfTheFeetAreNotFinite) {
    const Level level = level_of(rooms(1));
    for (const float lost : {std::nanf(""), infinity}) {
        Mover mover;
        mover.teleport({4, lost, 4});
        mover.move(level, {1, -1, 0});
        EXPECT_FALSE(mover.ground()) << lost;
        mover.teleport({4, 1.5F, 4});
        mover.move(level, {0, -5, 0});
        EXPECT_TRUE(mover.ground() && !mover.is_crushed()) << lost;
    }
}

TEST(Mover, WithRandomInputNeverEntersOrCrossesASurfaceAndNeverSticks) {
    for (const auto& [meshes, start] :
         {std::pair(rooms(2), Vec3{4, 1.5F, 4}), {cave(8, 6), Vec3{}}, {Meshes{terrain(20, 30, 1)}, Vec3{0, 2, 0}}}) {
        const Level level = level_of(meshes, {.lod = false});
        const Wandering result = wander(level, {&start, 1}, 1500);
        EXPECT_EQ(std::tuple(result.inside, result.through, result.stuck), std::tuple(0, 0, 0));
        EXPECT_TRUE(result.distance > 30 && result.in_the_open > 20) << result.distance << " " << result.in_the_open;
        EXPECT_GT(wander(level, {&start, 1}, 200, 0.01F).inside, 0);
    }
}

}  // namespace
}  // namespace leafbin::test
