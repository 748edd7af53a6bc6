// The renderer inside an engine that has state, cameras and transforms of its own.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/camera_rig.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

const Camera front = camera_at({0.5F, 1, 4}, {});

TEST(Engine, TheStateThatItLeftChangesNoPixelAndItsErrorIsKept) {
    const Scratch scratch;
    scratch.write_png("a.png", {40, 128, 220, 255}, 8, {{250, 10, 90, 255}});
    const Level level = scratch.run_script("add(box { size = 2, material = material { texture = 'a.png' } })");
    const Picture plain = CameraRig(level).shoot(front);

    GLuint staging = 0;
    glGenBuffers(1, &staging);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, staging);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 3);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1);
    glBlendEquation(GL_FUNC_SUBTRACT);
    glCullFace(GL_FRONT);
    glFrontFace(GL_CW);
    glEnable(GL_PRIMITIVE_RESTART);
    glEnable(GL_TEXTURE_2D);  // This is an error in a core context.
    View view(level);
    view.cull(front);
    Renderer renderer;
    expect_none(renderer.upload(level));
    EXPECT_EQ(glGetError(), GLenum{GL_INVALID_ENUM});
    GLint row_length = 0;
    glGetIntegerv(GL_UNPACK_ROW_LENGTH, &row_length);
    EXPECT_EQ(row_length, 3);

    Canvas canvas;
    expect_none(canvas.begin(front.width, front.height, magenta));
    expect(renderer.draw(view));
    EXPECT_EQ(differing(plain, canvas.pixels()), 0U);
    glDeleteBuffers(1, &staging);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 0);
    glDisable(GL_PRIMITIVE_RESTART);
}

// The texture is not compressed, because OpenGL ignores the length of a row when it reads compressed blocks.
View view_of_textured_box() {
    const Scratch scratch;
    scratch.write_png("a.png", {40, 128, 220, 255}, 16, {{250, 10, 90, 255}});
    View view(scratch.run_script("add(box { size = 2, material = material { texture = 'a.png' } })",
                                 {.lossless_textures = true}));
    view.cull(front);
    return view;
}

TEST(Engine, NeitherItsUnpackBufferNorItsRowLengthSpoilsATexture) {
    const View view = view_of_textured_box();
    const auto upload_and_draw = [&] { return CameraRig(view.level()).shoot(front); };
    const Picture plain = upload_and_draw();

    glPixelStorei(GL_UNPACK_ROW_LENGTH, 3);
    EXPECT_EQ(differing(upload_and_draw(), plain), 0U);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);

    GLuint staging = 0;
    glGenBuffers(1, &staging);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, staging);
    EXPECT_EQ(differing(upload_and_draw(), plain), 0U);
    glDeleteBuffers(1, &staging);
}

TEST(Engine, ItsPendingErrorSurvivesAnUploadAndADrawThatUploads) {
    const View view = view_of_textured_box();
    expect_none(start_headless_gl());
    Canvas canvas;
    expect_none(canvas.begin(front.width, front.height, magenta));
    ASSERT_EQ(glGetError(), GLenum{GL_NO_ERROR});

    glLineWidth(-1);
    expect_none(Renderer().upload(view.level()));
    EXPECT_EQ(glGetError(), GLenum{GL_INVALID_VALUE});

    glLineWidth(-1);
    EXPECT_GT(expect(Renderer().draw(view)).uploaded_bytes, 0U);
    EXPECT_EQ(glGetError(), GLenum{GL_INVALID_VALUE});
}

TEST(Engine, AMirroredCameraGivesTheMirrorImage) {
    CameraRig rig(level_of(rooms(2)));
    for (const Mat4& lens : {perspective(1, 16.0F / 9, 0.1F, 100), orthographic(5, 16.0F / 9, 0.1F, 100)}) {
        const Mat4 matrix = lens * look_at({4, 1.5F, 4}, {9, 1, 12});
        const Picture plain = rig.shoot({matrix, 320, 180});
        Picture mirrored = rig.shoot({to_matrix({.scale = {-1, 1, 1}}) * matrix, 320, 180});
        for (auto row = mirrored.begin(); row != mirrored.end(); row += 320) std::reverse(row, row + 320);
        EXPECT_LT(differing(plain, mirrored, 2), 300U);
        // Flipping Y, as engines do for Vulkan's conventions, gives the same rows in the opposite order.
        Picture flipped = rig.shoot({to_matrix({.scale = {1, -1, 1}}) * matrix, 320, 180});
        std::ranges::reverse(flipped);
        for (auto row = flipped.begin(); row != flipped.end(); row += 320) std::reverse(row, row + 320);
        EXPECT_LT(differing(plain, flipped, 2), 300U);
        EXPECT_LT(background_in(plain), plain.size() * 3 / 4);
    }
}

TEST(Engine, AFlattenedOrMirroredNodeLooksAsItDoesMerged) {
    const Scratch scratch;
    for (const std::string scale : {"{ 1, 1, 0 }", "{ -1, 1, 1 }", "{ -1, -1, 1 }"}) {
        const auto shoot = [&](const std::string& moves) {
            return CameraRig(scratch.run_script(
                                 fmt::format("add(quad {{ size = 2, dynamic = {}, scale = {} }})", moves, scale)))
                .shoot(front);
        };
        const Picture merged = shoot("false");
        EXPECT_LT(background_in(merged), merged.size() - 1000) << scale;
        EXPECT_LT(differing(shoot("true"), merged, 3), 20U) << scale;
    }
}

TEST(Engine, OverlappingDecalsKeepTheirOrderFromEverySide) {
    const auto decal = [](Vec3 center, Vec4 color) {
        return quad(center, {0, 0, 1}, {1, 0, 0},
                    {.name = std::to_string(color.x), .base_color = color, .alpha = AlphaMode::blend, .unlit = true});
    };
    for (const float lift : {0.0F, 0.0003F}) {
        CameraRig rig(level_of({decal({-0.5F, 0, 0}, {1, 0, 0, 0.9F}), decal({0.5F, lift, 0.2F}, {0, 1, 0, 0.9F})}));
        for (const Vec3 eye : {Vec3{4, 3, 0}, {-4, 3, 0}, {0, 3, 4}, {0, 3, -4}})
            EXPECT_GT(rig.shoot(camera_at(eye, {}))[90 * 320 + 160][1], 200) << lift;
    }
}

TEST(Engine, TwoViewsAFrameDoNotEvictEachOther) {
    const Level level = level_of(rooms(10), {.max_vertices = 500});
    const std::array cameras{camera_at({4, 1.5F, 4}, {9, 1, 5}), camera_at({70, 1.5F, 70}, {60, 1, 69})};
    std::uint64_t needed = 0;
    CameraRig measure(level, {.budget = 1});
    for (const Camera& camera : cameras) {
        measure.shoot(camera);
        needed += measure.stats.needed_bytes;
    }
    CameraRig rig(level, {.budget = needed * 5 / 4});
    std::uint64_t uploaded_late = 0;
    for (int call = 0; call < 40; ++call) {
        rig.shoot(cameras[call % 2]);
        uploaded_late += call >= 30 ? rig.stats.uploaded_bytes : 0;
        EXPECT_LE(rig.stats.resident_bytes, needed * 5 / 4);
    }
    EXPECT_EQ(uploaded_late, 0U);
}

TEST(Streaming, WhatWasUsedLongestAgoIsEvictedFirst) {
    Meshes tiles;
    for (const float x : {0.0F, 100.0F, 200.0F}) tiles.push_back(quad({x, 0, 0}, {1, 0, 0}, {0, 1, 0}));
    const Level level = level_of(tiles, {.leaf_triangles = 2, .max_vertices = 4});
    CameraRig measure(level, {.budget = 1});
    measure.shoot(camera_at({0, 0, 5}, {}));
    CameraRig rig(level, {.budget = measure.stats.needed_bytes * 2, .prefetch_distance = 0});
    const auto uploads = [&](float x) {
        rig.shoot(camera_at({x, 0, 5}, {x, 0, 0}));
        return rig.stats.uploaded_bytes > 0;
    };
    EXPECT_TRUE(uploads(0) && uploads(100) && uploads(200));
    EXPECT_FALSE(uploads(100));
    EXPECT_TRUE(uploads(0));
}

TEST(Uploads, ALimitSpreadsThemOverFramesAndEndsInTheSamePicture) {
    const Level level = level_of(rooms(4), {.max_vertices = 500});
    const Camera camera = camera_at({12, 30, 13}, {12, 0, 12});
    const Picture whole = CameraRig(level).shoot(camera, {.cull = false});
    for (const std::uint64_t budget : {0, 50'000'000}) {
        constexpr std::uint64_t limit = 40'000;
        CameraRig rig(level, {.budget = budget, .upload_limit = limit});
        EXPECT_GT(differing(rig.shoot(camera, {.cull = false}), whole), 0U);
        int frames = 1;
        for (; rig.stats.waiting_bytes > 0 && frames < 1000; ++frames) {
            EXPECT_TRUE(rig.stats.uploaded_bytes > 0 && rig.stats.uploaded_bytes <= limit) << rig.stats.uploaded_bytes;
            rig.shoot(camera, {.cull = false});
        }
        EXPECT_GT(frames, 3);
        EXPECT_EQ(differing(rig.shoot(camera, {.cull = false}), whole), 0U);
    }
}

}  // namespace
}  // namespace leafbin::test
