// Level of detail: what it saves, and what it must keep.
#include <gmock/gmock.h>

#include "compiler/lod/simplifier/simplifier.h"
#include "leafbin/debug.h"
#include "runtime/level/level_data.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

std::uint64_t triangles_seen(const Level& level, Vec3 eye, CullOptions options = {}) {
    View view(level);
    options.occlusion = false;
    view.cull(camera_at(eye, {}), options);
    return view.triangle_count();
}

double material_area_of(const LevelData& level, std::span<const Batch> batches, std::uint32_t material) {
    double area = 0;
    level.for_each_triangle(batches, [&](const Corners& corners, std::uint32_t own) {
        area += own == material ? leafbin::area_of(corners) : 0;
    });
    return area;
}

TEST(Lod, AnyMixOfVersionsIsWatertightAndKeepsEachMaterialsShare) {
    for (const CompileOptions& options :
         {CompileOptions{}, {.tree = TreeKind::octree, .clip = true}, {.max_vertices = 3000}}) {
        const Level level = level_of(cave(60, 20), options);
        const LevelData& data = level.data();
        Random random(4);
        std::size_t simplified = 0;
        std::vector<Batch> mix;
        const std::function<void(std::uint32_t)> choose = [&](std::uint32_t child) {
            if (!is_leaf(child) && (data.tree_nodes[child].leaves == data.tree_nodes[0].leaves ||
                                    data.tree_nodes[child].lod_batches.count == 0 || random.below(2) == 0)) {
                std::ranges::for_each(
                    std::span(data.tree_nodes[child].children).first(data.tree_nodes[child].child_count), choose);
                return;
            }
            simplified += is_leaf(child) ? 0 : 1;
            std::ranges::copy(slice_of(data.batches, is_leaf(child) ? data.leaves[leaf_index(child)].batches
                                                                    : data.tree_nodes[child].lod_batches),
                              std::back_inserter(mix));
        };
        choose(0);
        EXPECT_GT(simplified, 3U);
        EXPECT_EQ(open_edges(level, mix), 0U);
        EXPECT_NEAR(material_area_of(data, mix, 0) / area_by_material(level)[data.materials[0].name], 1, 0.02);
        EXPECT_EQ(faults_of(level), "");
    }
}

TEST(Lod, LeavesNoFinsStandingOnEdge) {
    const Level level = level_of(cave(80, 20));
    std::size_t checked = 0;
    for (const Node& node : level.data().tree_nodes) {
        level.data().for_each_triangle(slice_of(level.data().batches, node.lod_batches), [&](const Corners& corners,
                                                                                             std::uint32_t) {
            ++checked;
            EXPECT_LT(dot(normalize(doubled_normal(corners)), normalize(DVec3(corners[0]))), -0.2) << node.lod_error;
        });
    }
    EXPECT_GT(checked, 10'000U);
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

double area_drawn(const Level& level, Vec3 eye, float lod_error, std::uint32_t material = 0) {
    View view(level);
    view.cull(camera_at(eye, {}), {.occlusion = false, .lod_error = lod_error});
    return material_area_of(level.data(), view.batches(), material);
}

TEST(Lod, ACrowdOfTinyCardsThinsOutAndKeepsItsArea) {
    InputMesh cards;
    Random random(1);
    for (int k = 0; k < 4000; ++k) add_quad(cards, random.point(3), {0.04F, 0, 0}, {0, 0.04F, 0});
    const Level level = level_of({cards});
    EXPECT_LT(triangles_seen(level, {0, 0, 60}), 1000U);
    EXPECT_NEAR(area_drawn(level, {0, 0, 60}, 1) / test::area_of(level), 1, 0.2);
    EXPECT_EQ(triangles_seen(level, {0, 0, 8}), 8000U);
}

TEST(Lod, ARailingKeepsItsBars) {
    InputMesh bars;
    for (int k = -100; k < 100; ++k) add_quad(bars, {static_cast<float>(k) / 10, 0, 0}, {0.01F, 0, 0}, {0, 2, 0});
    const Level level = level_of({bars});
    EXPECT_GT(area_drawn(level, {0, 0, 60}, 1) / test::area_of(level), 0.7);
}

TEST(Lod, HardEdgedBlocksOfTwoMaterialsSimplifyAcrossBuffersAndStayClosed) {
    Meshes blocks = cave(40, 10);
    for (InputMesh& mesh : blocks) {
        for (Vertex& vertex : mesh.vertices) vertex.normal = {};
    }
    const Level level = level_of(blocks, {.crease_angle = 0, .max_vertices = 2000});
    View view(level);
    view.cull(camera_at({0, 0, 80}, {}), {.occlusion = false});
    EXPECT_LT(view.triangle_count() * 8, triangles_of(level).size());
    EXPECT_EQ(open_edges(level, view.batches()), 0U);
    EXPECT_EQ(faults_of(level), "");
}

TEST(Lod, ATextureThatWouldSlideHoldsItsVertices) {
    const Scratch scratch;
    scratch.write_png("a.png", {9, 9, 9, 255});
    const auto triangles = [&](const std::string& jitter) {
        return triangles_seen(scratch.run_script("local jitter = " + jitter + R"(
            local positions, uvs, faces = {}, {}, {}
            for y = 0, 40 do for x = 0, 40 do
                local at = #positions + 1
                positions[at], uvs[at] = { x - 20, y - 20, 0 }, { x + jitter * math.random(), y + jitter * math.random() }
                if x > 0 and y > 0 then faces[#faces + 1] = { at - 42, at - 41, at, at - 1 } end
            end end
            add(mesh { positions = positions, uvs = uvs, faces = faces, material = material { texture = 'a.png' } }))"),
                              {0, 0, 40});
    };
    EXPECT_GT(triangles("0.8"), 10 * triangles("0"));
}

TEST(Lod, BlendedTrianglesOfOneMaterialSimplifyAndAreStillSorted) {
    InputMesh lake = terrain(60, 60, 0);
    lake.material = paint("water", {1, 1, 1, 0.5F});
    View view(level_of({lake}));
    view.cull(camera_at({0, 200, 1}, {}));
    ASSERT_EQ(view.draws().size(), 1U);
    EXPECT_LT(view.triangle_count(), 100U);
    EXPECT_TRUE(std::ranges::equal(view.draws()[0].batches, view.batches()));
    EXPECT_NEAR(material_area_of(view.level().data(), view.batches(), 0), 3600, 1);
}

TEST(Lod, BlendedMaterialsSimplifyTogetherOnlyOnceTheirOrderCannotBeSeen) {
    const auto blended_seen_from_afar = [](bool has_two_large_sheets) {
        Meshes meshes{terrain(40, 400, 0),
                      {.material = paint("flame", {1, 0, 0, 0.5F})},
                      {.material = paint("smoke", {0, 0, 1, 0.5F})}};
        Random random(2);
        for (std::uint32_t k = 0; k < 2000; ++k)
            add_quad(meshes[1 + k % 2], {random.between(-190, 190), 1, random.between(-190, 190)}, {0.2F, 0, 0},
                     {0, 0.2F, 0});
        for (std::uint32_t k = 1; has_two_large_sheets && k <= 2; ++k)
            add_quad(meshes[k], {0, 5.0F * static_cast<float>(k), 0}, {0, 0, 150}, {150, 0, 0});
        View view(level_of(meshes));
        view.cull(camera_at({0, 500, 1}, {}), {.occlusion = false, .small_feature = 0});
        std::vector<float> heights;
        for (const Draw& draw : view.draws()) {
            if (view.level().materials()[draw.material].alpha != AlphaMode::blend) continue;
            view.level().data().for_each_triangle(
                draw.batches, [&](const Corners& corners, std::uint32_t) { heights.push_back(corners[0].y); });
        }
        return heights;
    };
    EXPECT_LT(blended_seen_from_afar(false).size(), 400U);
    std::vector<float> heights = blended_seen_from_afar(true);
    std::erase_if(heights, [](float height) { return height < 2; });
    EXPECT_THAT(heights, testing::ElementsAre(5, 5, 10, 10));
}

TEST(Lod, AFarForestOfInstancesIsDrawnAsStandInsUnlessOneIsHidden) {
    View view(Scratch().run_script(R"(local tree = sphere { segments = 12 }
        for k = 0, 2499 do add(group { position = { k % 50 * 1.5, 0, k // 50 * 1.5 }, tree }) end)",
                                   {.instancing = true}));
    const Camera camera = camera_at({0, 900, 0}, {37, 0, 37});
    view.cull(camera, {.occlusion = false});
    EXPECT_TRUE(view.instance_draws().empty());
    EXPECT_THAT(view.triangle_count(), testing::AllOf(testing::Gt(100U), testing::Lt(2500U)));
    view.set_hidden(7, true);
    view.cull(camera, {.occlusion = false});
    EXPECT_FALSE(std::ranges::any_of(view.leaves(), [](Slice run) { return 7 - run.first < run.count; }));
}

TEST(Simplifier, LockedPointsStayAndFreeBordersShorten) {
    const InputMesh grid = terrain(10, 10, 0);
    WorkingMesh mesh;
    for (const Vertex& vertex : grid.vertices)
        mesh.vertices.push_back({vertex, count_of(mesh.vertices), count_of(mesh.vertices)});
    for (std::size_t at = 0; at < grid.indices.size(); at += 3)
        mesh.triangles.push_back({{grid.indices[at], grid.indices[at + 1], grid.indices[at + 2]}});
    const std::array<AttributeSet, 1> shown{0};
    for (const std::uint32_t locked : {0U, 11U}) {
        Simplifier simplifier(mesh, shown, [&](std::uint32_t point) { return point < locked; });
        simplifier.simplify_to(0.01F, Box{{}, {}}.grown(10));
        EXPECT_EQ(simplifier.result().vertices.size(), locked == 0 ? 4U : 13U);
    }
}

TEST(Lod, TrianglesWhoseSquaredAreaUnderflowsAFloatStillCompile) {
    for (const float cell : {2e-11F, 1e-10F, 2e-10F, 3e-10F, 4e-10F}) {
        // The grid is uneven, so that at some of these sizes only the smaller triangles underflow.
        InputMesh grid = terrain(12, 12 * cell, 0);
        Random random(5);
        for (Vertex& vertex : grid.vertices)
            vertex.position = vertex.position + Vec3{random.between(0, 0.4F), 0, random.between(0, 0.4F)} * cell;
        // Each triangle has texture coordinates of its own, so that every point has several vertices.
        InputMesh tiles;
        for (const std::uint32_t index : grid.indices) {
            tiles.indices.push_back(count_of(tiles.vertices));
            tiles.vertices.push_back({.position = grid.vertices[index].position, .uv1 = {random.between(0, 1), 0}});
        }
        EXPECT_EQ(triangles_of(level_of({tiles})).size(), 288U) << cell;

        WorkingMesh mesh;
        for (std::uint32_t v = 0; v < tiles.vertices.size(); ++v) {
            mesh.vertices.push_back({tiles.vertices[v], v, grid.indices[v]});
            if (v % 3 == 0) mesh.triangles.push_back({{v, v + 1, v + 2}});
        }
        const std::array shown{attribute_bit<&Vertex::uv1>};
        Simplifier simplifier(mesh, shown, [](std::uint32_t /*point*/) { return false; });
        simplifier.simplify_to(2 * cell, Box{{}, {}}.grown(1));
        const auto has_finite_uv = [](const Vertex& vertex) { return std::isfinite(vertex.uv1.x); };
        EXPECT_TRUE(std::ranges::all_of(simplifier.result().vertices, has_finite_uv)) << cell;
    }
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
