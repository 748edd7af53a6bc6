// What hides what: any shape, nodes, and the engine's own triangles.
#include <gmock/gmock.h>

#include <map>
#include <tuple>

#include "leafbin/render_queue.h"
#include "runtime/math/geometry.h"
#include "runtime/math/simd.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

// A triangle's instance, its bin, and its first index in that bin.
using SeenTriangle = std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>;

bool is_submitted(const View& view, const SeenTriangle& triangle) {
    const auto [instance, bin, first_index] = triangle;
    for (const ViewDraw& draw : view.draw_list()) {
        if (instance == none ? !draw.instances.empty() : std::ranges::count(draw.instances, instance) == 0) continue;
        for (const Batch& batch : draw.batches) {
            if (batch.bin == bin && first_index - batch.first_index < batch.index_count) return true;
        }
    }
    return false;
}

// The first front face along a ray that starts at the near plane.
std::optional<Hit> first_seen(const Level& level, Vec3 eye, Vec3 direction) {
    for (float start = 0.1F;;) {
        const std::optional<Hit> hit = nearest_hit(level, {eye + direction * start, direction});
        if (!hit || hit->front_face) return hit;
        start += hit->t + 1e-4F;
    }
}

// Neither side is a whole number of tiles, and near triangles are large enough for the rasteriser to draw them singly.
constexpr std::uint32_t traced_width = 139;
constexpr std::uint32_t traced_height = 78;
constexpr std::size_t traced_cameras = 12;
constexpr std::size_t traced_pixels = traced_cameras * traced_width * traced_height;

struct TracedPicture {
    Camera camera;
    std::map<SeenTriangle, std::size_t> pixels_of_triangle;
};

// Casts a ray through the centre of every pixel. The cameras are anywhere in the box: inside walls, under the ground
// and behind one-sided faces too.
std::vector<TracedPicture> trace_pictures(const Level& level, const Box& box) {
    Random random(3);
    const Mat4 lens = perspective(1, 2, 0.1F, 1000);
    std::vector<TracedPicture> pictures(traced_cameras);
    for (TracedPicture& picture : pictures) {
        const Vec3 eye{random.between(box.min.x, box.max.x), random.between(box.min.y, box.max.y),
                       random.between(box.min.z, box.max.z)};
        const Mat4 turn = look_at({}, {random.between(-1, 1), random.between(-0.2F, 0.2F), random.between(-1, 1)});
        const Mat4 turn_back = inverse(turn);
        picture.camera = {lens * turn * to_matrix({-eye}), traced_width, traced_height};
        for (std::uint32_t row = 0; row < traced_height; ++row) {
            for (std::uint32_t column = 0; column < traced_width; ++column) {
                const float x = (static_cast<float>(column) + 0.5F) * 2 / traced_width - 1;
                const float y = (static_cast<float>(row) + 0.5F) * 2 / traced_height - 1;
                const std::optional<Hit> hit =
                    first_seen(level, eye, transform_point(turn_back, {x / lens.m[0], y / lens.m[5], -1}));
                if (hit) ++picture.pixels_of_triangle[{hit->instance, hit->triangle.bin, hit->triangle.first_index}];
            }
        }
    }
    return pictures;
}

struct Tally {
    // Pixels that show a triangle, and those of them whose triangle was culled.
    std::size_t seen = 0;
    std::size_t lost = 0;
    // Triangles with occlusion, and with the frustum alone.
    std::uint64_t submitted = 0;
    std::uint64_t in_frustum = 0;
};

Tally cull_and_compare(const Level& level, std::span<const TracedPicture> pictures,
                       std::span<const OccluderMesh> occluders = {}) {
    Tally tally;
    View view(level);
    for (const TracedPicture& picture : pictures) {
        view.cull(picture.camera, {.occlusion = false, .lod = false});
        tally.in_frustum += view.triangle_count();
        view.cull(picture.camera, {.lod = false, .join_gap = 0, .occluders = occluders});
        tally.submitted += view.triangle_count();
        for (const auto& [triangle, pixels] : picture.pixels_of_triangle) {
            tally.seen += pixels;
            tally.lost += is_submitted(view, triangle) ? 0 : pixels;
        }
    }
    return tally;
}

TEST(Occlusion, CurvedSurfacesHideMuchAndLoseNothingOnEverySimdTarget) {
    const Level hills = level_of({terrain(90, 100, 6)}, {.lod = false});
    const Level balls = Scratch().run_script(R"(for k = 0, 215 do
        add(sphere { segments = 12, radius = 1, position = { k % 6 * 2.1, k // 6 % 6 * 2.1, k // 36 * 2.1 }, rotation = { k, 0, k }, scale = { k % 2 * 2 - 1, 1, 1 } })
    end)",
                                             {.lod = false, .instancing = true});
    for (const Level& level : {hills, balls}) {
        const std::vector<TracedPicture> pictures = trace_pictures(level, level.bounds());
        for (int target = 0; target <= static_cast<int>(detect_simd()); ++target) {
            simd_in_use = static_cast<Simd>(target);
            const Tally tally = cull_and_compare(level, pictures);
            EXPECT_EQ(tally.lost, 0U) << target;
            EXPECT_GT(tally.seen, traced_pixels / 9);
            EXPECT_LT(tally.submitted * 2, tally.in_frustum) << target;
        }
    }
}

TEST(Occlusion, TheEnginesOwnTrianglesHideTheLevel) {
    const Level level = level_of(rooms(3));
    const std::array<Vec3, 3> corners{{{-500, -500, 0}, {500, -500, 0}, {0, 500, 0}}};
    const std::array<std::uint32_t, 6> indices{0, 1, 2, 0, 1, 99};
    const std::array wall{OccluderMesh{corners, indices, to_matrix({{0, 0, 12}}), true}};
    const std::vector<TracedPicture> pictures = trace_pictures(level, {{1, 1, 9}, {23, 2, 15}});
    EXPECT_EQ(cull_and_compare(level, pictures).lost, 0U);
    EXPECT_GT(cull_and_compare(level, pictures, wall).lost, traced_pixels / 90);
}

TEST(Occlusion, AShutDoorHidesTheRoomAndOpeningItShowsItInThatFrame) {
    Scene scene;
    ASSERT_TRUE(scene.add_level(Scratch().run_script(
        R"(add(quad { size = 20, position = { -11, 0, 0 } }, quad { size = 20, position = { 11, 0, 0 } },
        quad { name = 'door', size = { 2.2, 20 }, dynamic = true }, sphere { position = { 0, 0, -3 } }, sphere { position = { 0, 1, -3 }, dynamic = true }))")));
    RenderQueue queue;
    const auto triangles = [&] {
        scene.update();
        queue.build(scene, camera_at({0, 0, 4}, {}), {.lod = false});
        return queue.triangle_count();
    };
    EXPECT_EQ(triangles(), 6U);
    scene.set_color(scene.find("door"), {1, 1, 1, 0.5F});
    EXPECT_GT(triangles(), 1200U);
    scene.set_color(scene.find("door"), {1, 1, 1, 1});
    scene.set_transform(scene.find("door"), {{5, 0, 0}});
    EXPECT_GT(triangles(), 1200U);
}

TEST(Occlusion, WhatFacesAwayIsDroppedOnlyWhenItIsOn) {
    View view(level_of({terrain(40, 20, 0)}));
    const auto triangles = [&](float height, bool occlusion) {
        view.cull(camera_at({0, height, 1}, {}), {.occlusion = occlusion, .lod = false});
        return view.triangle_count();
    };
    EXPECT_EQ(triangles(40, true), 3200U);
    EXPECT_EQ(triangles(-40, true), 0U);
    EXPECT_EQ(triangles(-40, false), 3200U);
}

TEST(Occlusion, SimplifiedGeometryStillHidesAndTheBudgetBoundsTheWork) {
    View view(level_of({terrain(100, 100, 1)}));
    const Camera camera = camera_at({0, 400, 1}, {});
    const Box buried{{-9, -30, -9}, {9, -20, 9}};
    view.cull(camera);
    EXPECT_LT(view.triangle_count(), 5000U);
    EXPECT_FALSE(view.is_visible(buried));
    view.cull(camera, {.lod = false, .occlusion_budget = 100});
    EXPECT_EQ(view.triangle_count(), 20'000U);
    EXPECT_TRUE(view.is_visible(buried));
}

}  // namespace
}  // namespace leafbin::test
