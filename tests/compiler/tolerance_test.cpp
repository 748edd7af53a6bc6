// What snapping and repair must leave alone, and what must not make them coarse or slow.
#include <gmock/gmock.h>

#include <set>

#include "runtime/math/geometry.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

std::set<float> depths_of(const Level& level) {
    std::set<float> depths;
    for (const Vertex& vertex : vertices_of(level)) depths.insert(vertex.position.z);
    return depths;
}

TEST(Tolerance, LayersKeepTheirGapWhereACrackOfTheSameWidthCloses) {
    const InputMesh wall = quad({}, {10, 0, 0}, {0, 10, 0});
    EXPECT_EQ(depths_of(level_of({wall, quad({0, 0, 0.0003F}, {10, 0, 0}, {0, 10, 0}, paint("poster"))})).size(), 2U);
    EXPECT_EQ(depths_of(level_of({wall, quad({5, 0, 0.0003F}, {5, 0, 0}, {0, 10, 0}, paint("poster"))})).size(), 2U);
    EXPECT_EQ(open_edges(level_of({wall, quad({20, 0, 0.0003F}, {10, 0, 0}, {0, 10, 0})})), 6U);
}

TEST(Tolerance, FacesThatStandBackToBackStayApartIfTheirBacksAreDrawn) {
    const auto depths = [](bool two_sided) {
        const Meshes sign{quad({0, 0, 0.0003F}, {10, 0, 0}, {0, 10, 0}, {.name = "front", .two_sided = two_sided}),
                          quad({}, {0, 10, 0}, {10, 0, 0}, {.name = "back", .two_sided = two_sided})};
        return depths_of(level_of(sign)).size();
    };
    EXPECT_EQ(depths(true), 2U);
    EXPECT_EQ(depths(false), 1U);
}

TEST(Tolerance, ADistantOrHugeObjectCoarsensNothingElse) {
    InputMesh plate{.material = paint("plate")};
    add_box(plate, {{0, 0, 0}, {1, 1, 0.002F}});
    const double alone = area_by_material(level_of({plate})).at("plate");
    for (const InputMesh& other :
         {quad({0, 0, 5e5F}, {1, 0, 0}, {0, 1, 0}), quad({0, -1, 0}, {0, 0, 1e6F}, {1e6F, 0, 0})})
        EXPECT_NEAR(area_by_material(level_of({plate, other})).at("plate"), alone, 1e-5);
}

TEST(Tolerance, ATinyModelKeepsItsTrianglesInALargeRoom) {
    const Level level = level_of({terrain(20, 0.004F, 0.0005F), quad({0, -1, 0}, {0, 0, 50}, {50, 0, 0})});
    EXPECT_EQ(triangles_of(level).size(), 802U);
}

TEST(Tolerance, AGivenDistanceIsInMetresForAMeshThatMoves) {
    const Scratch scratch;
    const auto vertices = [&](const std::string& scale) {
        const Level level = scratch.run_script("add(mesh { dynamic = true, scale = " + scale + R"(,
            positions = { {0,0,0}, {1,0,0}, {1,1,0}, {1.005,0,0}, {2,0,0}, {1.005,1,0} }, faces = { {1,2,3}, {4,5,6} } }))",
                                               {.weld_position = 0.01F});
        return level.vertex_buffers()[0].vertex_count;
    };
    EXPECT_EQ(vertices("1"), 4U);
    EXPECT_EQ(vertices("10"), 6U);
}

TEST(Weld, DarkColoursStayApartWhereEquallyCloseBrightOnesMerge) {
    const auto vertices = [](float first) {
        Meshes pair{quad({}, {1, 0, 0}, {0, 1, 0}), quad({2, 0, 0}, {1, 0, 0}, {0, 1, 0})};
        for (Vertex& vertex : pair[0].vertices) vertex.color = {first, first, first, 1};
        for (Vertex& vertex : pair[1].vertices) vertex.color = {first + 0.0015F, first, first, 1};
        return level_of(pair).vertex_buffers()[0].vertex_count;
    };
    EXPECT_EQ(vertices(0.8F), 6U);
    EXPECT_EQ(vertices(0), 8U);
}

TEST(Weld, TangentsOfOppositeHandednessStayApart) {
    const auto vertices = [](float sign) {
        Meshes pair{quad({}, {1, 0, 0}, {0, 1, 0}), quad({2, 0, 0}, {1, 0, 0}, {0, 1, 0})};
        for (Vertex& vertex : pair[0].vertices) vertex.tangent = {1, 0, 0, 1};
        for (Vertex& vertex : pair[1].vertices) vertex.tangent = {1, 0, 0, sign};
        return level_of(pair).vertex_buffers()[0].vertex_count;
    };
    EXPECT_EQ(vertices(1), 6U);
    EXPECT_EQ(vertices(-1), 8U);
}

TEST(Normals, AgreeAtARepairedPoint) {
    // The two halves meet at 20 degrees, and only the right one has a corner in the middle of the fold.
    const Vec3 slant{0.94F, 0, -0.34F};
    const Level level = level_of({quad({-1, 0, 0}, {1, 0, 0}, {0, 2, 0}), quad(slant + Vec3{0, 1, 0}, slant, {0, 1, 0}),
                                  quad(slant - Vec3{0, 1, 0}, slant, {0, 1, 0})});
    std::size_t on_fold = 0;
    for (const Vertex& vertex : vertices_of(level)) {
        if (std::abs(vertex.position.x) > 0.01F) continue;
        EXPECT_NEAR(vertex.normal.x, 0.172F, 0.01F);
        ++on_fold;
    }
    EXPECT_GT(on_fold, 6U);
}

TEST(Repair, StopsInATangleOfOverlappingEdgesAndSaysWhere) {
    InputMesh fan{.name = "tangle"};
    for (int k = 0; k < 6000; ++k) {
        const float x = static_cast<float>(k) / 100;
        add_triangle(fan, {x, 0, 0}, {x + 70, 0, 0}, {x, 5 * std::cos(x * 77), 5 * std::sin(x * 77)});
    }
    const Result<CompiledLevel> compiled = compile({.meshes = {fan}}, {.lod = false});
    ASSERT_TRUE(compiled);
    EXPECT_THAT(compiled->warnings,
                testing::Contains(testing::AllOf(HasSubstr("repair stopped"), HasSubstr("tangle\""))));
    EXPECT_LT(triangles_of(*Level::borrow(compiled->bytes)).size(), 1'000'000U);
}

}  // namespace
}  // namespace leafbin::test
