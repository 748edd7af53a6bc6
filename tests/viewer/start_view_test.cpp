#include "viewer/start_view.h"

#include <gtest/gtest.h>

#include "tests/support/camera_rig.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

// Six thick walls around a space, with a table in it.
InputMesh closed_building(const Box& inside, bool two_sided) {
    InputMesh mesh{.material = {.two_sided = two_sided}};
    for (std::size_t side = 0; side < 6; ++side) {
        Box wall = inside.grown(0.3F);
        (side % 2 == 0 ? wall.max : wall.min)[side / 2] = (side % 2 == 0 ? inside.min : inside.max)[side / 2];
        add_box(mesh, wall);
    }
    add_box(mesh, {inside.min + Vec3{0.5F, 0, 0.5F}, inside.min + Vec3{1.5F, 0.8F, 1.2F}});
    return mesh;
}

Ray first_view_of(const Level& level) {
    CameraRig rig(level);
    const Viewpoint view = expect(choose_start(*rig.stage, {}, {})).view;
    return {Vec3(view.eye - level.origin()), Vec3(normalize(view.target - view.eye))};
}

TEST(StartView, IsInsideAClosedBuildingOfAnyShapeAndFacesIntoIt) {
    for (const bool two_sided : {false, true}) {
        for (const Vec3 size : {Vec3{5, 2.6F, 4}, Vec3{8, 30, 8}, Vec3{3, 3, 60}, Vec3{80, 6, 50}}) {
            const Box inside{{}, size};
            const Level level = level_of({closed_building(inside, two_sided)});
            const Ray view = first_view_of(level);
            EXPECT_TRUE(inside.grown(-0.3F).contains(view.origin)) << size.x;
            EXPECT_GT(nearest_hit(level, view).value_or(Hit{}).t, 2.5F) << size.x;
        }
    }
}

TEST(StartView, FindsASmallBuildingOnAWidePlain) {
    const Box inside{{310, 0.3F, -120}, {322, 4, -111}};
    const Level level = level_of({closed_building(inside, false), quad({}, {900, 0, 0}, {0, 0, -900})});
    EXPECT_TRUE(inside.contains(first_view_of(level).origin));
}

TEST(StartView, IsNeverUnderTheGround) {
    InputMesh hills = terrain(24, 100, 6);
    hills.material.two_sided = true;
    const Level bare = level_of({hills});
    const Vec3 middle = bare.bounds().center();
    const Level level = level_of({hills, quad({middle.x, bare.bounds().min.y - 4, middle.z}, {50, 0, 0}, {0, 0, -50})});
    EXPECT_FALSE(any_hit(level, {first_view_of(level).origin, {0, 1, 0}}));
}

TEST(StartView, ShowsAllOfAPropFromItsFront) {
    InputMesh statue;
    add_box(statue, {{-2, 0, -2}, {2, 9, 2}});
    for (const InputMesh& prop : {statue, quad({}, {-1, 0, 0}, {0, 1, 0})}) {
        CameraRig rig(level_of({prop}));
        const Viewpoint view = expect(choose_start(*rig.stage, {}, {})).view;
        const Picture picture = rig.shoot(camera_at(Vec3(view.eye), Vec3(view.target)));
        EXPECT_LT(background_in(picture), picture.size() * 9 / 10);
        EXPECT_EQ(background_in({picture.begin(), picture.begin() + 320}), 320U);
        EXPECT_EQ(background_in({picture.end() - 320, picture.end()}), 320U);
    }
}

TEST(StartView, IsInsideATileOfAWorld) {
    const Scratch scratch;
    expect_none(write_file(scratch / "tile.lfb", bytes_of({.meshes = {closed_building({{}, {9, 3, 9}}, false)}})));
    const Path script = scratch.write(
        "world.lua", "for x = -2, 2 do add(level { file = 'tile.lfb', position = { 3000 * x, 0, 0 } }) end");
    expect_none(write_file(scratch / "world.lfb", bytes_of({{script}})));
    EXPECT_TRUE((Box{{}, {9, 3, 9}}.contains(first_view_of(expect(Level::open(scratch / "world.lfb"))).origin)));
}

TEST(StartView, IsInsideALevelAndOutsideAProp) {
    CameraRig house(level_of(rooms(3)));
    const DVec3 inside = expect(choose_start(*house.stage, {}, {})).view.eye;
    EXPECT_TRUE(house.stage->level.bounds().contains(Vec3(inside)));
    CameraRig prop(level_of(cave(3, 1)));
    EXPECT_FALSE(prop.stage->level.bounds().contains(Vec3(expect(choose_start(*prop.stage, {}, {})).view.eye)));
    EXPECT_FALSE(choose_start(*prop.stage, {.camera = "absent"}, {}));
}

}  // namespace
}  // namespace leafbin::test
