// What hides what: any shape, nodes, and the engine's own triangles.
#include <gmock/gmock.h>

#include "leafbin/render_queue.h"
#include "runtime/math/geometry.h"
#include "runtime/math/simd.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

bool is_submitted(const View& view, const Hit& hit) {
    const auto holds = [&](const Batch& batch) {
        return batch.bin == hit.triangle.bin && hit.triangle.first_index - batch.first_index < batch.index_count;
    };
    if (hit.instance == none) return std::ranges::any_of(view.batches(), holds);
    return std::ranges::any_of(view.instance_draws(), [&](const InstanceDraw& draw) {
        return std::ranges::count(draw.instances, hit.instance) > 0 && std::ranges::any_of(draw.batches, holds);
    });
}

// The first front face along a ray that starts at the near plane.
std::optional<Hit> first_seen(const Level& level, Vec3 eye, Vec3 direction) {
    for (float start = 0.1F;;) {
        const std::optional<Hit> hit = nearest_hit(level, {eye + direction * start, direction});
        if (!hit || hit->front_face) return hit;
        start += hit->t + 1e-4F;
    }
}

struct Tally {
    std::size_t lost = 0;
    std::size_t seen = 0;
    std::uint64_t submitted = 0;
    std::uint64_t in_frustum = 0;
};

// The cameras are anywhere in the box: inside walls, under the ground and behind one-sided faces too.
void look_around(const Level& level, const Box& box, std::span<const OccluderMesh> occluders, Tally& tally) {
    constexpr std::uint32_t width = 203;
    constexpr std::uint32_t height = 114;
    Random random(3);
    View view(level);
    for (int trial = 0; trial < 12; ++trial) {
        const Vec3 eye{random.between(box.min.x, box.max.x), random.between(box.min.y, box.max.y),
                       random.between(box.min.z, box.max.z)};
        const Mat4 turn = look_at({}, {random.between(-1, 1), random.between(-0.2F, 0.2F), random.between(-1, 1)});
        const Mat4 lens = perspective(1, 2, 0.1F, 1000);
        const Camera camera{lens * turn * to_matrix({-eye}), width, height};
        view.cull(camera, {.occlusion = false, .lod = false});
        tally.in_frustum += view.triangle_count();
        view.cull(camera, {.lod = false, .join_gap = 0, .occluders = occluders});
        tally.submitted += view.triangle_count();
        for (int ray = 0; ray < 150; ++ray) {
            const float x = (static_cast<float>(random.below(width)) + 0.5F) * 2 / width - 1;
            const float y = (static_cast<float>(random.below(height)) + 0.5F) * 2 / height - 1;
            const std::optional<Hit> hit =
                first_seen(level, eye, transform_point(inverse(turn), {x / lens.m[0], y / lens.m[5], -1}));
            tally.seen += hit ? 1 : 0;
            tally.lost += hit && !is_submitted(view, *hit) ? 1 : 0;
        }
    }
}

TEST(Occlusion, CurvedSurfacesHideMuchAndLoseNothingOnEverySimdTarget) {
    const Level hills = level_of({terrain(90, 100, 6)}, {.lod = false});
    const Level balls = Scratch().run_script(R"(for k = 0, 215 do
        add(sphere { segments = 12, radius = 1, position = { k % 6 * 2.1, k // 6 % 6 * 2.1, k // 36 * 2.1 }, rotation = { k, 0, k }, scale = { k % 2 * 2 - 1, 1, 1 } })
    end)",
                                             {.lod = false, .instancing = true});
    for (int target = 0; target <= static_cast<int>(detect_simd()); ++target) {
        simd_in_use = static_cast<Simd>(target);
        for (const Level& level : {hills, balls}) {
            Tally tally;
            look_around(level, level.bounds(), {}, tally);
            EXPECT_EQ(tally.lost, 0U) << target;
            EXPECT_GT(tally.seen, 200U);
            EXPECT_LT(tally.submitted * 2, tally.in_frustum) << target;
        }
    }
}

TEST(Occlusion, TheEnginesOwnTrianglesHideTheLevel) {
    const Level level = level_of(rooms(3));
    const std::array<Vec3, 3> corners{{{-500, -500, 0}, {500, -500, 0}, {0, 500, 0}}};
    const std::array<std::uint32_t, 6> indices{0, 1, 2, 0, 1, 99};
    const std::array wall{OccluderMesh{corners, indices, to_matrix({{0, 0, 12}}), true}};
    const Box inside{{1, 1, 9}, {23, 2, 15}};
    Tally without;
    Tally with;
    look_around(level, inside, {}, without);
    look_around(level, inside, wall, with);
    EXPECT_EQ(without.lost, 0U);
    EXPECT_GT(with.lost, 20U);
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
