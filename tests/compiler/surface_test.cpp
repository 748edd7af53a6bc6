// Repair, welding and normals: one tiny scene for each thing that can go wrong.
#include <gmock/gmock.h>

#include "runtime/math/geometry.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

std::uint32_t vertex_count(const Level& level) {
    std::uint32_t count = 0;
    for (const VertexBuffer& buffer : level.vertex_buffers()) count += buffer.vertex_count;
    return count;
}

// One large quad above two small ones, whose shared corner is on its bottom edge.
Meshes tee(float gap = 0) {
    InputMesh top = quad({0, 10, 0}, {10, 0, 0}, {0, 10, 0}, paint("top"));
    for (Vertex& v : top.vertices)
        v = {v.position,
             normalize(Vec3{v.position.x / 100, 0, 1}),
             {1, 0, 0, 1},
             {v.position.x, v.position.y},
             {v.position.x * 2, 0},
             {(v.position.x + 10) / 20, 0, 0, 1}};
    return {top, quad({-4, -5 - gap, 0}, {6, 0, 0}, {0, 5, 0}), quad({6, -5 - gap, 0}, {4, 0, 0}, {0, 5, 0})};
}

TEST(Repair, SplitsTheLongEdgeAndInterpolatesEveryAttribute) {
    const Level level = level_of(tee());
    EXPECT_EQ(triangles_of(level).size(), 7U);
    EXPECT_EQ(faults_of(level), "");
    const std::vector<Vertex> vertices = vertices_of(level);
    const auto added = std::ranges::find_if(vertices, [](const Vertex& v) {
        return v.position == Vec3{2, 0, 0} && v.tangent.w != 0;
    });
    ASSERT_NE(added, vertices.end());
    EXPECT_NEAR(added->uv0.x, 2, 1e-5);
    EXPECT_NEAR(added->uv1.x, 4, 1e-5);
    EXPECT_NEAR(added->color.x, 0.6, 0.01);
    EXPECT_NEAR(added->normal.x, 0.02, 0.003);
    EXPECT_THAT(faults_of(level_of(tee(), {.repair = false})),
                HasSubstr("t-junction: a vertex lies on an open edge of \"top\" at (2.000, 0.000, 0.000)"));
}

TEST(Repair, ClosesAGapWithinTheToleranceAndLeavesAWiderOne) {
    EXPECT_EQ(open_edges(level_of(tee(0.0003F))), 7U);
    EXPECT_EQ(open_edges(level_of(tee(0.002F))), 10U);
    EXPECT_EQ(open_edges(level_of(tee(0.002F), {.weld_position = 0.003F})), 7U);
}

TEST(Repair, RemovesAZeroAreaTriangleWithoutOpeningItsCrack) {
    Meshes meshes = tee();
    add_triangle(meshes[1], {-10, 0, 0}, {2, 0, 0}, {10, 0, 0});
    const Level level = level_of(meshes);
    EXPECT_EQ(faults_of(level), "");
    EXPECT_EQ(open_edges(level), 7U);
    EXPECT_THAT(faults_of(level_of(meshes, {.repair = false})), HasSubstr("zero-area"));
}

TEST(Repair, ACollisionHullAlongACrackDoesNotHideIt) {
    Meshes meshes = tee();
    meshes.push_back(quad({0, 10, 0}, {-10, 0, 0}, {0, 10, 0}, {.name = "hull", .collision_only = true}));
    const Level level = level_of(meshes);
    EXPECT_EQ(
        std::ranges::count_if(triangles_of(level),
                              [&](const FoundTriangle& t) { return level.materials()[t.material].name == "top"; }),
        3);
}

TEST(Repair, JoinsClosedShapesThatStandSideBySide) {
    InputMesh boxes;
    add_box(boxes, {{0, 0, 0}, {4, 1, 1}});
    add_box(boxes, {{1, 1, 0}, {2, 2, 1}});
    const Level level = level_of({boxes});
    EXPECT_GT(triangles_of(level).size(), 24U);
    EXPECT_EQ(open_edges(level), 0U);
}

TEST(Repair, ClosesACrackedRoomUnderEveryTreeNearAndFarFromTheOrigin) {
    for (const CompileOptions& options : every_tree()) {
        for (const float offset : {0.0F, 2000.0F}) {
            const Level level = level_of(cracked_room(7, 150, offset), options);
            EXPECT_EQ(open_edges(level), 0U);
            EXPECT_EQ(faults_of(level), "");
            EXPECT_NEAR(area_of(level), 2400, 3);
        }
    }
    EXPECT_GT(open_edges(level_of(cracked_room(7, 150), {.repair = false})), 1000U);
}

// Two triangles that share an edge, with a change made to the second's copy of it.
std::uint32_t vertices_after(const std::function<void(Vertex&)>& change, const CompileOptions& options = {}) {
    InputMesh mesh = quad({}, {10, 0, 0}, {0, 10, 0});
    for (Vertex& vertex : mesh.vertices) vertex.normal = {0, 0, 1};
    change(mesh.vertices[3]);
    change(mesh.vertices[4]);
    return vertex_count(level_of({mesh}, options));
}

TEST(Weld, EachAttributeHasItsOwnTolerance) {
    EXPECT_EQ(vertices_after([](Vertex& v) { v.position.z = -0.0F; }), 4U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.position.z = 0.0004F; }), 4U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.position.z = 0.0006F; }), 6U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.normal.x = 0.01F; }), 4U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.normal.x = 0.1F; }), 6U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.normal.x = 0.1F; }, {.weld_normal = 10}), 4U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.uv0.x = 1e-5F; }), 4U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.uv1.y = 0.01F; }), 6U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.color.x = 0.999F; }), 4U);
    EXPECT_EQ(vertices_after([](Vertex& v) { v.color.w = 0.9F; }), 6U);
}

TEST(Weld, PositionsMatchToTheBitAcrossVertexBuffers) {
    Meshes meshes = cave(6, 10);
    Random random(2);
    for (Vertex& vertex : meshes[0].vertices) vertex.position = vertex.position + random.point(0.0001F);
    const Level level = level_of(meshes, {.max_vertices = 3, .lod = false});
    EXPECT_EQ(level.vertex_buffers().size(), 12U * 6 * 6);
    EXPECT_EQ(open_edges(level), 0U);
}

TEST(Normals, AreHardPastTheCreaseAngleAndSmoothBelowIt) {
    InputMesh cube;
    add_box(cube, {{-1, -1, -1}, {1, 1, 1}});
    EXPECT_EQ(vertex_count(level_of({cube})), 24U);
    EXPECT_EQ(vertex_count(level_of({cube}, {.crease_angle = 100})), 8U);
    for (const Vertex& vertex : vertices_of(level_of({cube})))
        EXPECT_NEAR(dot(vertex.normal, vertex.position), 1, 1e-3);
}

TEST(Attributes, OnlyThoseInUseAreStored) {
    EXPECT_EQ(level_of({quad({}, {1, 0, 0}, {0, 1, 0})}).vertex_layout().stride, 16U);
    EXPECT_EQ(level_of(tee()).vertex_layout().stride, 40U);
    const Level server = level_of(tee(), {.render_data = false});
    EXPECT_EQ(server.vertex_layout().stride, 12U);
    EXPECT_TRUE(nearest_hit(server, {{1, 1, 5}, {0, 0, -1}}));
    View view(server);
    view.cull(camera_at({0, 0, 50}, {}));
    EXPECT_EQ(view.triangle_count(), 0U);
}

}  // namespace
}  // namespace leafbin::test
