// Every kind of matrix that an engine may cull with.
#include <gmock/gmock.h>

#include "runtime/math/geometry.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

Vec4 clip_of(const Mat4& matrix, Vec3 p) {
    const auto row = [&](std::size_t r) {
        return matrix.m[r] * p.x + matrix.m[4 + r] * p.y + matrix.m[8 + r] * p.z + matrix.m[12 + r];
    };
    return {row(0), row(1), row(2), row(3)};
}

// A lens with OpenGL's depth range that may be any mix of orthographic, infinite, off-centre, oblique and mirrored.
Mat4 random_lens(Random& random) {
    const bool is_flat = random.below(4) == 0;
    Mat4 lens = is_flat ? orthographic(random.between(2, 30), 1.5F, 0.1F, 100)
                        : perspective(random.between(0.3F, 2.2F), 1.5F, 0.1F, random.below(2) == 0 ? infinity : 100);
    if (random.below(2) == 0) {
        // Tilting the depth row makes the near plane oblique, as for a reflection in water.
        lens.m[2] += random.between(-0.6F, 0.6F) * (is_flat ? 0.01F : 1);
        lens.m[6] += random.between(-0.6F, 0.6F) * (is_flat ? 0.01F : 1);
    }
    const Vec3 shift = random.below(2) == 0 ? Vec3{random.between(-1.5F, 1.5F), random.between(-1, 1), 0} : Vec3{};
    return to_matrix(
               {.position = shift, .scale = {random.below(4) == 0 ? -1.0F : 1, random.below(4) == 0 ? -1.0F : 1, 1}}) *
           lens;
}

TEST(Projection, NoLensCullsWhatARayThroughAPixelHits) {
    const Level level = level_of(rooms(4), {.leaf_triangles = 8});
    View view(level);
    Random random(5);
    std::size_t hits = 0;
    std::size_t occluded_views = 0;
    for (int trial = 0; trial < 200; ++trial) {
        const Vec3 eye{random.between(1, 31), random.between(0.5F, 2.5F), random.between(1, 31)};
        const Mat4 matrix = random_lens(random) * look_at(eye, eye + random.point(1));
        const auto range = static_cast<DepthRange>(random.below(3));
        const Mat4 remap =
            to_matrix({.position = {0, 0, 0.5F}, .scale = {1, 1, range == DepthRange::one_to_zero ? -0.5F : 0.5F}});
        const Camera camera{range == DepthRange::minus_one_to_one ? matrix : remap * matrix, 240, 160, range};
        view.cull(camera, {.occlusion = false, .lod = false});
        const std::uint64_t in_frustum = view.triangle_count();
        view.cull(camera, {.lod = false});
        occluded_views += view.triangle_count() < in_frustum ? 1 : 0;

        const Mat4 back = inverse(matrix);
        for (int ray = 0; ray < 40; ++ray) {
            const float x = (static_cast<float>(random.below(240)) + 0.5F) / 120 - 1;
            const float y = (static_cast<float>(random.below(160)) + 0.5F) / 80 - 1;
            const Vec4 start = clip_of(back, {x, y, -1});
            const Vec4 later = clip_of(back, {x, y, -0.9F});
            if (!(start.w > 0 && later.w > 0)) continue;
            const std::optional<Hit> hit =
                nearest_hit(level, {start.xyz() / start.w, later.xyz() / later.w - start.xyz() / start.w});
            if (!hit || clip_of(matrix, hit->position).z > clip_of(matrix, hit->position).w * 0.9999F) continue;
            ++hits;
            ASSERT_TRUE(view.is_visible(Box{hit->position, hit->position}.grown(0.01F))) << trial;
            ASSERT_TRUE(std::ranges::any_of(view.leaves(), [&](Slice run) {
                return hit->leaf - run.first < run.count;
            })) << trial;
        }
    }
    EXPECT_GT(hits, 2000U);
    EXPECT_GT(occluded_views, 50U);
}

// A camera at the origin whose near plane is y = 1. The depth row is what makes it so. `shift` moves the picture
// upward, in halves of its height.
Camera camera_under_water(float shift) {
    Mat4 lens = perspective(1.5F, 1, 0.1F, infinity);
    lens.m[6] = 0.2F;
    lens.m[9] = shift;
    lens.m[10] = 1;
    lens.m[14] = -0.2F;
    return {lens, 200, 200};
}

// With this shift the horizon is below the picture. A long, low thing that passes overhead is then in plain sight, but
// would seem to be off the screen if its corners behind the eye were projected like the others.
constexpr float shift_above_horizon = 1.5F;

TEST(Projection, ALeafThatReachesBehindTheEyeButPastAnObliqueNearPlaneIsDrawn) {
    const Meshes meshes{quad({0, 0, -20}, {50, 0, 0}, {0, 50, 0}, paint("board")),
                        quad({0, 2, 0}, {0.5F, 0, 0}, {0, 0, 10}, paint("strip"))};
    View view(level_of(meshes, {.leaf_triangles = 2}));
    ASSERT_EQ(view.level().leaf_count(), 2U);
    view.cull(camera_under_water(shift_above_horizon), {.lod = false});
    std::vector<std::string> drawn;
    for (const ViewDraw& draw : view.draw_list()) drawn.push_back(view.level().materials()[draw.material].name);
    EXPECT_THAT(drawn, testing::UnorderedElementsAre("board", "strip"));
}

TEST(Projection, ABoxThatReachesBehindTheEyeButPastAnObliqueNearPlaneIsVisible) {
    View view(level_of({quad({0, 0, -20}, {50, 0, 0}, {0, 50, 0})}));
    view.cull(camera_under_water(0));
    EXPECT_TRUE(view.is_visible({{-0.1F, 2, -10}, {0.1F, 2.2F, 10}}));
    EXPECT_FALSE(view.is_visible({{-0.1F, 5, -31}, {0.1F, 6, -30}}));
    view.cull(camera_under_water(shift_above_horizon));
    EXPECT_TRUE(view.is_visible({{-0.1F, 2, -10}, {0.1F, 2.2F, 10}}));
    EXPECT_FALSE(view.is_visible({{-0.1F, 20, -31}, {0.1F, 21, -30}}));
}

TEST(Projection, ALevelBeyondTheFarPlaneSubmitsNothing) {
    View view(level_of({terrain(60, 100, 3)}));
    const auto triangles = [&](float far_distance) {
        view.cull({perspective(1, 1, 0.1F, far_distance) * look_at({0, 3000, 9000}, {})});
        return view.triangle_count();
    };
    EXPECT_EQ(triangles(1000), 0U);
    EXPECT_GT(triangles(20'000), 0U);
}

}  // namespace
}  // namespace leafbin::test
