#include <gtest/gtest.h>

#include "tests/support/camera_rig.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

const std::string ground = "add(quad { size = 12, rotation = { -90, 0, 0 } })";
const Camera from_above = camera_at({0, 9, 0.001F}, {}, 101, 101);

// The green of the pixel that shows this point.
int brightness_at(const Picture& picture, const Camera& camera, Vec3 point) {
    const Mat4& m = camera.view_projection;
    const Vec3 clip = transform_point(m, point) / (m.m[3] * point.x + m.m[7] * point.y + m.m[11] * point.z + m.m[15]);
    const auto x = static_cast<std::size_t>((0.5F + clip.x / 2) * static_cast<float>(camera.width));
    const auto y = static_cast<std::size_t>((0.5F - clip.y / 2) * static_cast<float>(camera.height));
    return picture.at(y * camera.width + x)[1];
}

// The viewer adapts to what it sees, so this draws with the level's own exposure.
Picture draw_scene(const Level& level, const Camera& camera, const CullOptions& options = {}) {
    CameraRig rig(level);
    rig.stage->scene.update();
    RenderQueue queue;
    queue.build(rig.stage->scene, camera, options);
    expect_none(rig.stage->canvas.begin(camera.width, camera.height, magenta));
    expect(Renderer().draw(queue));
    return rig.stage->canvas.pixels();
}

TEST(DrawnLight, ShadowsFallOnTheGroundAndOnNodes) {
    const std::string script = ground + R"(
        add(box { size = { 6, 0.2, 12 }, position = { -3, 12, 0 } })
        for x = -3, 3, 6 do add(box { position = { x, 0.5, 0 }, dynamic = true }) end)";
    const Scratch scratch;
    const auto contrast = [&](const CompileOptions& options, Vec3 point) {
        const Picture picture = draw_scene(scratch.run_script(script, options), from_above);
        return brightness_at(picture, from_above, point) -
               brightness_at(picture, from_above, {-point.x, point.y, point.z});
    };
    const CompileOptions sunny{.bake = true, .texel_size = 0.3F, .sun = Vec4{0, -1, 0, 1000}};
    for (const Vec3 point : {Vec3{3, 0, 3}, Vec3{3, 1, 0}}) {
        EXPECT_GT(contrast(sunny, point), 100);
        EXPECT_LT(std::abs(contrast({}, point)), 15);
    }
}

TEST(DrawnLight, ABakedLampIsNotAddedAgainAndAMovingOneIs) {
    const Scratch scratch;
    const auto picture = [&](const std::string& lights, const CompileOptions& options) {
        return draw_scene(scratch.run_script(ground + lights, options), from_above);
    };
    const CompileOptions with_flag{.bake = true, .texel_size = 0.5F, .sun = Vec4{0, -1, 0, 5}};
    const Picture by_flag = picture("", with_flag);
    const std::string sun = "add(light { type = 'directional', intensity = 5, rotation = { -90, 0, 0 }, dynamic = ";
    EXPECT_EQ(differing(picture(sun + "false })", {.bake = true, .texel_size = 0.5F}), by_flag, 1), 0U);
    EXPECT_GT(differing(picture(sun + "true })", with_flag), by_flag, 5), 5000U);
}

TEST(DrawnLight, NormalMapsShowInBakedLight) {
    const Scratch scratch;
    scratch.write_png("tilt.png", {218, 128, 218, 255});
    const auto brightness = [&](float sun_x) {
        const Level level = scratch.run_script(
            "add(quad { size = 12, rotation = { -90, 0, 0 }, material = material { normal_texture = 'tilt.png' } })",
            {.bake = true, .texel_size = 1, .sun = Vec4{sun_x, -1, 0, 1000}});
        return brightness_at(draw_scene(level, from_above), from_above, {});
    };
    EXPECT_GT(brightness(-1), brightness(1) + 50);
}

TEST(DrawnLight, SimplifiedSurfacesKeepTheirLight) {
    const Meshes hills{terrain(100, 40, 3)};
    const Level level = level_of(hills, {.bake = true, .texel_size = 0.4F, .sun = Vec4{1, -0.25F, 0, 1000}});
    const Camera camera = camera_at(level.bounds().center() + Vec3{0, 50, 30}, level.bounds().center(), 160, 120);
    View view(level);
    view.cull(camera);
    EXPECT_LT(view.triangle_count(), 10'000U);
    const Picture whole = draw_scene(level, camera, {.lod = false});
    EXPECT_LT(differing(draw_scene(level, camera), whole, 48), whole.size() / 100);
    const Level relit = level_of(hills, {.bake = true, .texel_size = 0.4F, .sun = Vec4{-1, -0.25F, 0, 1000}});
    EXPECT_GT(differing(draw_scene(relit, camera), whole, 48), 1000U);
}

}  // namespace
}  // namespace leafbin::test
