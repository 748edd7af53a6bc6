// Level of detail.
#include <gtest/gtest.h>

#include "leafbin/debug.h"
#include "runtime/level/level_data.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

std::uint64_t triangles_seen(const Level& level, Vec3 eye, const CullOptions& options = {}) {
    View view(level);
    view.cull(camera_at(eye, {}), options);
    return view.triangle_count();
}

double area_of(const LevelData& level, std::span<const Batch> batches, std::uint32_t material) {
    double area = 0;
    level.for_each_triangle(batches, [&](const Corners& corners, std::uint32_t own) {
        area += own == material ? leafbin::area_of(corners) : 0;
    });
    return area;
}

TEST(Lod, AnyMixOfLevelsIsWatertightAndKeepsEachMaterialsShare) {
    for (const CompileOptions& options :
         {CompileOptions{}, {.tree = TreeKind::octree, .clip = true}, {.max_vertices = 3000}}) {
        const Level level = level_of(cave(60, 20), options);
        const LevelData& data = level.data();
        Random random(4);
        std::size_t simplified = 0;
        std::vector<Batch> mix;
        const std::function<void(std::uint32_t)> choose = [&](std::uint32_t child) {
            if (!is_leaf(child) && (child == 0 || data.nodes[child].lod_batches.count == 0 || random.below(2) == 0)) {
                std::ranges::for_each(std::span(data.nodes[child].children).first(data.nodes[child].child_count),
                                      choose);
                return;
            }
            simplified += is_leaf(child) ? 0 : 1;
            std::ranges::copy(slice_of(data.batches, is_leaf(child) ? data.leaves[leaf_index(child)].batches
                                                                    : data.nodes[child].lod_batches),
                              std::back_inserter(mix));
        };
        choose(0);
        EXPECT_GT(simplified, 3U);
        EXPECT_EQ(open_edges(level, mix), 0U);
        EXPECT_NEAR(area_of(data, mix, 0) / area_by_material(level)[data.materials[0].name], 1, 0.02);
        EXPECT_EQ(faults_of(level), "");
    }
}

TEST(Lod, LeavesNoFinsStandingOnEdge) {
    const Level level = level_of(cave(80, 20));
    std::size_t checked = 0;
    for (const Node& node : level.data().nodes) {
        level.data().for_each_triangle(
            slice_of(level.data().batches, node.lod_batches), [&](const Corners& corners, std::uint32_t) {
                ++checked;
                EXPECT_LT(dot(normalize(doubled_normal(corners)), normalize(DVec3(corners[0]))), -0.2);
            });
    }
    EXPECT_GT(checked, 10'000U);
}

TEST(Lod, TheStoredErrorBoundsHowFarTheSurfaceMoved) {
    const Level level = level_of({terrain(50, 100, 1)});
    const LevelData& data = level.data();
    std::size_t checked = 0;
    for (const Node& node : data.nodes) {
        if (node.lod_batches.count == 0) continue;
        data.for_each_triangle(slice_of(data.batches, node.batches), [&](const Corners& original, std::uint32_t) {
            if (++checked % 7 != 0) return;
            double nearest = infinity;
            data.for_each_triangle(slice_of(data.batches, node.lod_batches), [&](const Corners& coarse, std::uint32_t) {
                nearest = std::min(
                    nearest, length(closest_on_triangle(DVec3(original[0]), coarse).position - DVec3(original[0])));
            });
            EXPECT_LE(nearest, node.lod_error);
        });
    }
    EXPECT_GT(checked, 1000U);
}

TEST(Lod, CostFollowsDistanceAndTheAllowedError) {
    const Level level = level_of({terrain(200, 400, 4)});
    const Vec3 above{0, 500, 1};
    EXPECT_EQ(triangles_seen(level, above, {.lod = false}), 80'000U);
    EXPECT_LT(triangles_seen(level, above), 8000U);
    EXPECT_GT(triangles_seen(level, above, {.lod_error = 0.1F}), triangles_seen(level, above));
    EXPECT_EQ(triangles_seen(level_of({terrain(200, 400, 4)}, {.lod = false}), above), 80'000U);
}

TEST(Lod, APatternPaintedOnAFlatSurfaceIsKept) {
    InputMesh painted = terrain(60, 60, 0);
    const std::uint64_t plain = triangles_seen(level_of({painted}), {0, 300, 1});
    Random random(1);
    for (Vertex& vertex : painted.vertices) vertex.color.x = random.between(0, 1);
    EXPECT_GT(triangles_seen(level_of({painted}), {0, 300, 1}), plain * 5);
}

TEST(Lod, ThinCardsNeverVanish) {
    InputMesh cards;
    Random random(1);
    for (int k = 0; k < 2000; ++k) add_quad(cards, random.point(3), {0.01F, 0, 0}, {0, 0.2F, 0});
    EXPECT_EQ(triangles_seen(level_of({cards}), {0, 0, 200}, {.lod_error = 16}), 4000U);
}

TEST(SmallFeatures, ALoneSpeckIsDroppedButNoPartOfASurface) {
    InputMesh speck{.material = paint("speck")};
    add_box(speck, Box{{0, 30, 0}, {0, 30, 0}}.grown(0.05F));
    const Level level = level_of({terrain(64, 20, 0.1F), speck}, {.leaf_triangles = 12});
    View view(level);
    view.cull(camera_at({0, 150, 100}, {}), {.occlusion = false, .lod_error = 0, .small_feature = 4});
    EXPECT_EQ(view.triangle_count(), 2U * 64 * 64);
    view.cull(view.camera(), {.occlusion = false, .lod_error = 0, .small_feature = 0});
    EXPECT_EQ(view.triangle_count(), 2U * 64 * 64 + 12);
}

}  // namespace
}  // namespace leafbin::test
