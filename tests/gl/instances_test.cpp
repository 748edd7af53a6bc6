#include <gtest/gtest.h>

#include "tests/support/camera_rig.h"
#include "tests/support/kits.h"

namespace leafbin::test {
namespace {

TEST(DrawnInstances, LookAsTheyDoMergedAndShareCalls) {
    const Scratch scratch;
    const std::string script = R"(for k = 0, 399 do
        add(sphere { segments = 12, position = { k % 20 - 9.5, k // 20 - 9.5, 0 }, rotation = { k, 2 * k, 0 },
                     color = { k % 7 / 7, 1, 0.5 }, scale = { k % 2 - 0.5, 0.8, 1 } })
    end)";
    const Camera camera = camera_at({0, 0, 20}, {});
    const Picture merged = CameraRig(scratch.run_script(script)).shoot(camera, {.lod = false});
    const Level level = scratch.run_script(script, {.instancing = true});
    for (const std::uint64_t budget : {0, 1'000'000}) {
        CameraRig rig(level, {.budget = budget});
        EXPECT_LT(differing(rig.shoot(camera, {.lod = false}), merged, 4), 20U);
        EXPECT_LT(rig.stats.draw_calls, 20U);
        View view(level);
        view.cull(camera, {.lod = false});
        expect_none(rig.stage->canvas.begin(camera.width, camera.height, magenta));
        EXPECT_EQ(expect(Renderer().draw(view)).triangles, view.triangle_count());
        EXPECT_LT(differing(rig.stage->canvas.pixels(), merged, 4), 20U);
    }
}

TEST(DrawnInstances, BlendInOrderAmongMergedPanes) {
    const Scratch scratch;
    const std::string script =
        R"(local function glass(r, g) return material { color = { r, g, 0, 0.6 }, unlit = true, two_sided = true } end
        for k = 1, 4 do
            add(box { name = 'case', size = 0.8, position = { 0, 0, 2 * k - 5 }, color = { 1, k / 4, 1 }, material = glass(0, 1) })
            add(quad { size = 2, position = { 0, 0, 2 * k - 4 }, material = glass(k / 4, 0) })
        end)";
    CameraRig merged(scratch.run_script(script));
    CameraRig instanced(scratch.run_script(script, {.hideable = {"case"}}));
    for (const Vec3 eye : {Vec3{0.4F, 0.3F, 7}, {0.2F, 1, -7}, {0, 0.5F, 30}}) {
        const Picture picture = instanced.shoot(camera_at(eye, {}));
        EXPECT_LT(differing(picture, merged.shoot(camera_at(eye, {})), 3), 5U);
        EXPECT_GT(differing(picture, instanced.shoot(camera_at(eye, {}), {.sort_blended = false}), 3), 5U);
    }
}

TEST(DrawnInstances, ATiltedRoomFarAwayShowsNoBackgroundEvenWhenTheLevelIsTurned) {
    const Scratch scratch;
    const auto background = [&](bool repair) {
        const Level level = scratch.run_script(
            kit_prelude + "add(group { position = { 40000, 0, 900 }, rotation = { 17, 31, 5 }, room(6) })",
            {.repair = repair, .instancing = true});
        EXPECT_GT(level.instances().size(), 100U);
        CameraRig rig(level);
        Scene& scene = rig.stage->scene;
        scene.set_transform(scene.children(scene.root())[0], {{0.1F, 0.2F, 0.3F}, {0.1F, 0.3F, 0.2F, 0.9F}});
        Random random(1);
        std::size_t pixels = 0;
        for (int view = 0; view < 16; ++view)
            pixels +=
                background_in(rig.shoot(camera_at(random.point(2), random.point(50), 640, 360), {.lod_error = 4}));
        return pixels;
    };
    EXPECT_EQ(background(true), 0U);
    EXPECT_GT(background(false), 0U);
}

}  // namespace
}  // namespace leafbin::test
