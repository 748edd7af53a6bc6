#include <gtest/gtest.h>

#include "tests/support/camera_rig.h"
#include "tests/support/levels.h"
#include "viewer/pilot.h"
#include "viewer/start_view.h"

namespace leafbin::test {
namespace {

Vec3 after_moving_east(bool walks) {
    InputMesh yard;
    add_box(yard, {{-5, -1, -5}, {20, 0, 5}});
    add_box(yard, {{3, 0, -5}, {20, 0.3F, 5}});
    add_box(yard, {{8, 0, -5}, {8.01F, 4, 5}});
    Scene scene;
    expect(scene.add_level(level_of({yard})));
    scene.update();
    Pilot pilot({0, 3, 0}, {1, 0, 0});
    pilot.walks = walks;
    for (int frame = 0; frame < 60; ++frame) pilot.move({0, 0, 1}, 0.05F, scene);
    return pilot.eye;
}

TEST(Pilot, AWalkerFallsClimbsAStepAndStopsAtAWall) {
    EXPECT_LT(length(after_moving_east(true) - Vec3{7.65F, 1.95F, 0}), 0.02F);
    EXPECT_LT(length(after_moving_east(false) - Vec3{15, 3, 0}), 0.02F);
}

TEST(StartView, IsInsideALevelAndOutsideAProp) {
    CameraRig house(level_of(rooms(3)));
    const DVec3 inside = expect(choose_start(*house.stage, {}, {})).view.eye;
    EXPECT_TRUE(house.stage->level.bounds().contains(Vec3(inside)));
    CameraRig prop(level_of(cave(3, 1)));
    EXPECT_FALSE(prop.stage->level.bounds().contains(Vec3(expect(choose_start(*prop.stage, {}, {})).view.eye)));
    EXPECT_FALSE(choose_start(*prop.stage, {.camera = "absent"}, {}));
}

TEST(Stage, EveryDebugViewChangesThePicture) {
    CameraRig rig(level_of(rooms(3), {.max_vertices = 200}));
    const Camera camera = camera_at({7, 1.5F, 7}, {1, 1, 2});
    std::vector<Picture> pictures;
    for (const Display& display : {Display{},
                                   {.coloring = Coloring::leaf},
                                   {.coloring = Coloring::buffer},
                                   {.coloring = Coloring::detail},
                                   {.coloring = Coloring::overdraw},
                                   {.wireframe = true},
                                   {.box_depth = 8},
                                   {.occluders = true},
                                   {.depth_buffer = true}}) {
        rig.display = display;
        const Picture picture = rig.shoot(camera);
        for (const Picture& earlier : pictures) EXPECT_GT(differing(picture, earlier, 8), 100U) << pictures.size();
        pictures.push_back(picture);
    }
    EXPECT_EQ(glGetError(), GLenum{GL_NO_ERROR});
}

}  // namespace
}  // namespace leafbin::test
