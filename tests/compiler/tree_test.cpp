// Every kind of tree, on random scenes and on shapes that are hard to divide.
#include "compiler/model/options.h"
#include "runtime/level/level_data.h"
#include "tests/support/properties.h"

namespace leafbin::test {
namespace {

TEST(AnyTree, KeepsEachMaterialsAreaAndPutsEveryTriangleInOneRangeInsideItsLeaf) {
    check_property(100, [] {
        const std::uint32_t seed = any_in(0, 99999);
        const Meshes soup = random_soup(seed, any_in(1, 200));
        const CompileOptions options = any_options();
        const Level level = level_of(soup, options);
        RC_ASSERT(faults_of(level) == "");
        std::map<std::string, double> areas = area_by_material(level);
        for (const InputMesh& mesh : soup) {
            double area = 0;
            double outline = 0;
            for (std::size_t at = 0; at < mesh.vertices.size(); at += 3) {
                const Corners c{mesh.vertices[at].position, mesh.vertices[at + 1].position,
                                mesh.vertices[at + 2].position};
                area += leafbin::area_of(c);
                outline += length(c[1] - c[0]) + length(c[2] - c[1]) + length(c[0] - c[2]);
            }
            RC_ASSERT(std::abs(areas[mesh.material.name] - area) <= outline * level.data().tolerance);
        }
        RC_ASSERT(level.index_bits() == (options.max_vertices > 65535 ? 32U : 16U));
    });
}

TEST(AnyTree, KeepsClosedMeshesClosed) {
    check_property(60, [] {
        const std::uint32_t seed = any_in(0, 99999);
        Random random(seed);
        Meshes meshes = seed % 2 == 0 ? cave(1 + seed % 7, 5) : cracked_room(seed, 1 + seed % 30);
        meshes.emplace_back();
        for (int box = 0; box < 4; ++box) {
            const Vec3 corner = random.point(3);
            add_box(meshes.back(), {corner, corner + Vec3{random.between(0.003F, 4), random.between(0.003F, 0.1F), 2}});
        }
        const Level level = level_of(meshes, any_options());
        RC_ASSERT(open_edges(level) == 0U);
        RC_ASSERT(faults_of(level) == "");
    });
}

double overlap_of_leaves(const Level& level) {
    double volume = 0;
    for (std::uint32_t a = 0; a < level.leaf_count(); ++a) {
        for (std::uint32_t b = 0; b < a; ++b) {
            const Box shared = Box{max_each(level.leaf_bounds(a).min, level.leaf_bounds(b).min),
                                   min_each(level.leaf_bounds(a).max, level.leaf_bounds(b).max)}
                                   .grown(-0.002F);
            if (!shared.empty()) volume += shared.size().x * shared.size().y * shared.size().z;
        }
    }
    return volume;
}

TEST(Clip, KeepsLeavesApartAtTheCostOfMoreTriangles) {
    const Meshes meshes = cave(12, 10);
    for (const TreeKind kind : {TreeKind::kd, TreeKind::octree, TreeKind::quadtree_y}) {
        const Level whole = level_of(meshes, {.tree = kind});
        const Level clipped = level_of(meshes, {.tree = kind, .clip = true});
        EXPECT_EQ(triangles_of(whole).size(), 12U * 12 * 12);
        EXPECT_GT(triangles_of(clipped).size(), triangles_of(whole).size());
        EXPECT_LT(overlap_of_leaves(clipped), overlap_of_leaves(whole) / 2);
    }
    EXPECT_EQ(compile({.meshes = meshes}, {.clip = true}).error().code, ErrorCode::bad_usage);
}

TEST(Clip, InterpolatesAttributes) {
    for (const Vertex& vertex :
         vertices_of(level_of({terrain(15, 16, 1)}, {.tree = TreeKind::octree, .clip = true, .leaf_triangles = 8}))) {
        ASSERT_NEAR(vertex.uv0.x, vertex.position.x, 2e-3);
        ASSERT_NEAR(vertex.uv0.y, vertex.position.z, 2e-3);
    }
}

TEST(Quadtree, ColumnsAreFullHeightUnlessFitted) {
    const Level columns = level_of({terrain(30, 100, 10)}, {.tree = TreeKind::quadtree, .lod = false});
    const Level fitted = level_of({terrain(30, 100, 10)}, {.tree = TreeKind::quadtree_y, .lod = false});
    ASSERT_EQ(columns.leaf_count(), fitted.leaf_count());
    for (std::uint32_t leaf = 0; leaf < columns.leaf_count(); ++leaf) {
        EXPECT_EQ(columns.leaf_bounds(leaf).size().y, columns.bounds().size().y);
        EXPECT_LT(fitted.leaf_bounds(leaf).size().y, fitted.bounds().size().y);
    }
    EXPECT_EQ(columns.data().tree_nodes[0].child_count, 4);
}

TEST(Tree, ObeysItsLimitsOnLeafSizeAndDepth) {
    const Level small = level_of({terrain(20, 20, 0)}, {.leaf_triangles = 1000, .leaf_size = 3});
    for (std::uint32_t leaf = 0; leaf < small.leaf_count(); ++leaf)
        EXPECT_LE(largest(small.leaf_bounds(leaf).size()), 3);
    EXPECT_EQ(level_of({terrain(20, 20, 0)}, {.leaf_triangles = 1, .max_depth = 3}).leaf_count(), 8U);
}

class HardShape : public testing::TestWithParam<CompileOptions> {
protected:
    static Level compiled(const InputMesh& mesh, double area) {
        Level level = level_of({mesh}, GetParam());
        EXPECT_EQ(faults_of(level), "");
        EXPECT_NEAR(area_of(level), area, area * 1e-3);
        return level;
    }
};

TEST_P(HardShape, CoincidentTriangles) {
    InputMesh mesh;
    for (int k = 0; k < 100'000; ++k) add_triangle(mesh, {0, 0, 0}, {2, 0, 0}, {0, 1, 0});
    EXPECT_LE(triangles_of(compiled(mesh, 100'000)).size(), 1'000'000U);
}

TEST_P(HardShape, OneEdgeWithAHundredThousandJunctions) {
    InputMesh mesh;
    add_triangle(mesh, {0, 0, 0}, {1000, 0, 0}, {500, 100, 0});
    const auto along = [](float steps) { return steps / 100; };
    for (int k = 0; k < 100'000; ++k) {
        const auto step = static_cast<float>(k);
        add_triangle(mesh, {along(step + 1), 0, 0}, {along(step), 0, 0}, {along(step + 0.5F), -0.02F, 0});
    }
    EXPECT_GE(triangles_of(compiled(mesh, 50'010)).size(), 199'000U);
}

TEST_P(HardShape, LongSlivers) {
    InputMesh mesh;
    for (int k = 0; k < 3000; ++k)
        add_quad(mesh, Vec3{1, 0, -1} * (static_cast<float>(k) / 64), {256, 0, 256}, Vec3{1, 0, -1} / 128);
    compiled(mesh, 3000 * 16);
}

TEST_P(HardShape, AFlatLevel) {
    EXPECT_EQ(compiled(terrain(40, 80, 0), 6400).bounds().size().y, 0);
}

TEST_P(HardShape, ASingleTriangle) {
    InputMesh mesh;
    add_triangle(mesh, {0, 0, 0}, {2, 0, 0}, {0, 1, 0});
    EXPECT_EQ(triangles_of(compiled(mesh, 1)).size(), 1U);
}

TEST_P(HardShape, AModelOneCentimetreAcross) {
    const InputMesh mesh = terrain(40, 0.01F, 0);
    EXPECT_GE(triangles_of(compiled(mesh, 1e-4)).size(), mesh.indices.size() / 3);
}

std::string name_of(const testing::TestParamInfo<CompileOptions>& tree) {
    return std::string(tree_names[static_cast<std::size_t>(tree.param.tree)]) + (tree.param.clip ? "_clipped" : "");
}

INSTANTIATE_TEST_SUITE_P(Trees, HardShape,
                         testing::Values(every_tree()[0], every_tree()[2], every_tree()[3], every_tree()[4],
                                         every_tree()[6]),
                         name_of);

}  // namespace
}  // namespace leafbin::test
