// A character's sphere against floors, walls and kerbs.
#include <gtest/gtest.h>

#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

TEST(Sweep, ASphereSlidesOverTheSeamsOfAFloorAndStopsAtAKerb) {
    InputMesh floor;
    for (int k = 0; k < 400; ++k)
        add_quad(floor, {static_cast<float>(k % 20), 0, std::floor(static_cast<float>(k) / 20)}, {0, 0, 0.5F},
                 {0.5F, 0, 0});
    add_box(floor, {{15, 0, 0}, {16, 0.1F, 19}});
    const Level level = level_of({floor}, {.leaf_triangles = 8});
    Random random(1);
    for (int slide = 0; slide < 100; ++slide) {
        const float height = slide % 2 == 0 ? 0.5F : 0.499F;
        const Vec3 from{random.between(1, 12), height, random.between(1, 18)};
        EXPECT_FALSE(sweep_sphere(level, segment(from, {random.between(1, 12), height, random.between(1, 18)}), 0.5F));
        const std::optional<Hit> kerb = sweep_sphere(level, {from, {1, 0, 0}}, 0.5F);
        ASSERT_TRUE(kerb);
        EXPECT_NEAR(kerb->position.x, 15, 1e-3);
    }
}

TEST(Ray, AHitSaysWhichFaceItMet) {
    const Level level = level_of({quad({}, {1, 0, 0}, {0, 1, 0})});
    EXPECT_TRUE(nearest_hit(level, {{0, 0, 1}, {0, 0, -1}}).value_or(Hit{.front_face = false}).front_face);
    EXPECT_FALSE(nearest_hit(level, {{0, 0, -1}, {0, 0, 1}}).value_or(Hit{}).front_face);
}

}  // namespace
}  // namespace leafbin::test
