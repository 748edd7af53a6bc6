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

// A wall in the plane z = 0 that faces +z. It is made of square panels, and is 12 m wide and high.
InputMesh panelled_wall() {
    InputMesh wall;
    for (int row = 0; row < 12; ++row) {
        for (int column = 0; column < 12; ++column)
            add_quad(wall, {static_cast<float>(column) + 0.5F, static_cast<float>(row) + 0.5F, 0}, {0.5F, 0, 0},
                     {0, 0.5F, 0});
    }
    return wall;
}

TEST(Sweep, ASphereSlidesOverTheSeamsOfAWallAndStopsAtTheFreeEdgeOfAShelf) {
    constexpr float radius = 0.3F;
    // The shelf has no thickness, and stands out from the wall just as far as the sphere's centre does.
    const InputMesh shelf = quad({11, 6, radius}, {1, 0, 0}, {0, 6, 0});
    const Level level = level_of({panelled_wall(), shelf}, {.leaf_triangles = 8, .lod = false});
    Random random(2);
    for (const float sunk : {0.0F, 0.001F}) {
        const auto on_the_wall = [&] { return Vec3{random.between(1, 9), random.between(1, 11), radius - sunk}; };
        for (int slide = 0; slide < 40; ++slide) {
            const Vec3 from = on_the_wall();
            EXPECT_FALSE(sweep_sphere(level, segment(from, on_the_wall()), radius)) << sunk << " " << slide;

            const std::optional<Hit> edge = sweep_sphere(level, {from, {1, 0, 0}}, radius);
            ASSERT_TRUE(edge);
            EXPECT_NEAR(from.x + edge->t, 10 - radius, 1e-3);
            EXPECT_LT(edge->normal.x, -0.99F);
        }
    }
}

TEST(Ray, AHitSaysWhichFaceItMet) {
    const Level level = level_of({quad({}, {1, 0, 0}, {0, 1, 0})});
    EXPECT_TRUE(nearest_hit(level, {{0, 0, 1}, {0, 0, -1}}).value_or(Hit{.front_face = false}).front_face);
    EXPECT_FALSE(nearest_hit(level, {{0, 0, -1}, {0, 0, 1}}).value_or(Hit{}).front_face);
}

}  // namespace
}  // namespace leafbin::test
