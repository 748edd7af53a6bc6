#include <gmock/gmock.h>

#include "tests/support/camera_rig.h"
#include "tests/support/levels.h"
#include "viewer/controls.h"
#include "viewer/live_level.h"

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

std::string text_of(const std::vector<std::byte>& bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

TEST(LiveLevel, NoticesEachChangeOnceItHasSettledAndSurvivesBeingWrittenOver) {
    const Scratch scratch;
    LiveLevel file(scratch.write("a.lfb", text_of(bytes_of({.meshes = rooms(2)}))));
    const Level first = expect(file.open());
    const double area = area_of(first);
    const auto changes = [&] { return std::array{file.has_changed(), file.has_changed(), file.has_changed()}; };
    EXPECT_EQ(changes(), (std::array{false, false, false}));
    scratch.write("a.lfb", "cut");
    EXPECT_EQ(changes(), (std::array{false, true, false}));
    EXPECT_FALSE(file.open());
    EXPECT_EQ(area_of(first), area);
    scratch.write("a.lfb", text_of(bytes_of({.meshes = rooms(1)})));
    EXPECT_EQ(changes(), (std::array{false, true, false}));
    EXPECT_LT(area_of(expect(file.open())), area);
}

TEST(Controls, TheCameraStaysInTheArtistsSceneWhenTheOriginMoves) {
    const Scratch scratch;
    const CameraRig before(
        scratch.run_script("add(box { position = { 1e5, 0, 0 } }, camera { name = 'a' }, camera { name = 'b' })"));
    const CameraRig after(scratch.run_script("add(box { position = { 1.1e5, 0, 0 } }, camera { name = 'b' })"));
    ASSERT_NE(before.stage->level.origin(), after.stage->level.origin());
    Controls controls{.pilot = {{1, 2, 3}, {1, 0, 0}}, .camera_node = before.stage->scene.find("b")};
    controls.carry_over(*before.stage, *after.stage);
    EXPECT_LT(
        length(DVec3(controls.pilot.eye) + after.stage->level.origin() - DVec3{1, 2, 3} - before.stage->level.origin()),
        0.01);
    EXPECT_NEAR(controls.pilot.forward().x, 1, 1e-5);
    EXPECT_EQ(controls.camera_node, after.stage->scene.find("b"));
}

TEST(Picking, NamesWhatIsDrawnUnderAPoint) {
    const Scratch scratch;
    const CameraRig rig(scratch.run_script(R"(local oak = material { name = 'oak' }
        add(group { name = 'hall', box { name = 'crate %s', position = { -2, 0, 0 }, material = oak } })
        add(box { name = 'door', position = { 2, 0, 0 }, dynamic = true, material = oak, properties = { key = 'red' } })
        add(quad { size = 20, position = { 0, 0, 2 }, collision_only = true })
        add(quad { size = 20, position = { 0, 0, 3 }, rotation = { 0, 180, 0 } }))"));
    const Scene& scene = rig.stage->scene;
    const Camera camera = camera_at({0, 0, 6}, {});
    const auto pick = [&](float x) { return expect(describe(scene, hit_under(scene, camera, {x, 0}).value())); };
    EXPECT_THAT(pick(-0.35F).lines, testing::ElementsAre(R"("crate %s" in "hall")", R"(material "oak")"));
    EXPECT_LT(length(pick(-0.35F).bounds.center() - Vec3{-2, 0, 0}), 0.01F);
    EXPECT_THAT(pick(0.35F).lines, testing::ElementsAre(R"("door")", R"(material "oak")", "key = red"));
    EXPECT_FALSE(hit_under(scene, camera, {0, 0}));
}

TEST(LevelViewer, MultisamplingBlendsOnlyEdgesAndOpensNoCrack) {
    const auto partly_covered = [](const Picture& picture) {
        return std::ranges::count_if(picture, [](Rgb8 pixel) { return pixel[1] > 0 && pixel[1] < 255; });
    };
    CameraRig rig(level_of({quad({}, {1, 0.3F, 0}, {-0.3F, 1, 0}, {.unlit = true})}));
    EXPECT_EQ(partly_covered(rig.shoot(camera_at({0, 0, 4}, {}))), 0);
    rig.display.samples = 4;
    EXPECT_THAT(partly_covered(rig.shoot(camera_at({0, 0, 4}, {}))),
                testing::AllOf(testing::Gt(100), testing::Lt(500)));
    rig.display.depth_buffer = true;
    rig.shoot(camera_at({0, 0, 4}, {}));
    EXPECT_EQ(glGetError(), GLenum{GL_NO_ERROR});

    Meshes walls = cave(48, 9);
    for (InputMesh& mesh : walls) mesh.material = {.unlit = true};
    CameraRig inside(level_of(walls));
    inside.display.samples = 4;
    EXPECT_EQ(partly_covered(inside.shoot(camera_at({6, 1, 0}, {-3, 0, 2}))), 0);
}

TEST(LevelViewer, MultisamplingReadsNoLightFromOutsideAChart) {
    CameraRig rig(Scratch().run_script(R"(add(box { size = { 30, 1, 30 }, position = { 0, -0.5, 0 } })
        for k = 0, 15 do add(box { size = { 1.5, 1 + k % 3, 1.5 }, position = { k % 4 * 3 - 4, 0.5, k // 4 * -3 } }) end)",
                                       {.bake = true, .texel_size = 0.1F, .bake_quality = BakeQuality::draft}));
    const Camera camera = camera_at({1.3F, 1.6F, 4}, {0, 1, 0});
    const Picture plain = rig.shoot(camera);
    rig.display.samples = 4;
    const Picture smooth = rig.shoot(camera);
    // A smoothed pixel is a mix of what is around it, so it is neither brighter nor darker than all of that.
    int strays = 0;
    for (std::size_t at = camera.width + 1; at + camera.width + 1 < plain.size(); ++at) {
        std::array<int, 9> around{};
        for (std::size_t k = 0; k < 9; ++k) around[k] = plain[at + (k / 3 - 1) * camera.width + k % 3 - 1][1];
        const auto [least, most] = std::ranges::minmax(around);
        strays += smooth[at][1] + 6 < least || smooth[at][1] > most + 6 ? 1 : 0;
    }
    EXPECT_LE(strays, 10);
}

TEST(LevelViewer, AnisotropicFilteringKeepsASlantedTextureSharp) {
    const Scratch scratch;
    scratch.write_png("tile.png", {0, 0, 0, 255}, 64, {{255, 255, 255, 255}});
    const Level level = scratch.run_script(
        "add(quad { size = 200, tile = 0.5, rotation = { -90, 0, 0 }, material = material { texture = 'tile.png', "
        "unlit = true } })");
    const auto contrast_far_away = [&](float anisotropy) {
        const Picture picture = CameraRig(level, {.anisotropy = anisotropy}).shoot(camera_at({0, 1, 0}, {0, 1, -1}));
        int sum = 0;
        for (std::size_t at = std::size_t{101} * 320; at < std::size_t{106} * 320; ++at)
            sum += std::abs(picture[at][1] - picture[at - 1][1]);
        return sum;
    };
    EXPECT_GT(contrast_far_away(16), 2 * contrast_far_away(1) + 1000);
}

TEST(LevelViewer, ShowsBakedLightAloneItsTexelsAndItsProbes) {
    const Camera camera = camera_at({0, 6, 6}, {});
    const auto shoot = [&](Vec4 color, const CompileOptions& options, const Display& display) {
        CameraRig rig(level_of({quad({}, {4, 0, 0}, {0, 0, -4}, paint("floor", color))}, options));
        rig.display = display;
        return rig.shoot(camera);
    };
    const CompileOptions baked{.bake = true, .texel_size = 0.4F, .sky = Vec3{100, 100, 100}};
    constexpr std::size_t middle = 90 * 320 + 160;
    const Rgb8 light = shoot({1, 0, 0, 1}, baked, {.coloring = Coloring::lightmap})[middle];
    EXPECT_TRUE(light[1] > 60 && std::abs(light[0] - light[1]) < 8);
    const Picture lit = shoot({1, 0, 0, 1}, baked, {});
    EXPECT_LT(lit[middle][1], 60);
    EXPECT_GT(differing(shoot({1, 0, 0, 1}, baked, {.probes = true}), lit, 8), 100U);
    EXPECT_EQ(differing(shoot({1, 0, 0, 1}, {}, {.probes = true}), shoot({1, 0, 0, 1}, {}, {})), 0U);
    for (const auto& [size, channel] : {std::pair(0.025F, 0), {0.1F, 1}, {0.4F, 2}}) {
        const Rgb8 pixel =
            shoot({1, 1, 1, 1}, {.lightmap_uvs = true, .texel_size = size}, {.coloring = Coloring::density})[middle];
        EXPECT_EQ(std::ranges::max_element(pixel) - pixel.begin(), channel);
    }
    EXPECT_EQ(glGetError(), GLenum{GL_NO_ERROR});
}

TEST(LevelViewer, EveryDebugViewChangesThePicture) {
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
