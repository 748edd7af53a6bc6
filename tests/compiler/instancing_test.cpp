// Which meshes become instances, and that they meet without cracks.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "cli/inspect/summary.h"
#include "cli/inspect/surface_match.h"
#include "runtime/level/level_data.h"
#include "tests/support/kits.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

class Instancing : public testing::Test {
protected:
    // Compiles the scene with and without the flag, and checks that both give one sound surface.
    Level instanced(const Path& scene, CompileOptions options = {}) const {
        const Level merged = level_from(scene, options);
        options.instancing = true;
        Level level = level_from(scene, options);
        Findings differences;
        compare_surfaces(merged, level, {.materials = true}, differences);
        EXPECT_EQ(differences.as_text(), "");
        EXPECT_EQ(faults_of(level), "");
        EXPECT_EQ(level.data().version, level.instances().empty() ? 1U : 2U);
        return level;
    }

    Path script(const std::string& source) const { return scratch.write("a.lua", kit_prelude + source); }

    Scratch scratch;
};

TEST_F(Instancing, ARepeatedMeshIsStoredOnceHoweverItIsTurnedScaledOrTinted) {
    const Path scene = script(R"(for k = 1, 40 do
        add(sphere { segments = 16, position = { 3 * k, 0, 0 }, rotation = { k, 7 * k, 0 }, color = { k / 40, 1, 1 },
                     scale = { k % 2 == 0 and -1 or 1, 1 + k / 40, 0.5 } })
    end)");
    const Level level = instanced(scene);
    EXPECT_EQ(level.instances().size(), 40U);
    EXPECT_EQ(level.meshes().size(), 1U);
    EXPECT_EQ(std::ranges::count_if(level.instances(), &MeshInstance::is_mirrored), 20);
    EXPECT_EQ(summarise(level).triangles, summarise(level_from(scene)).triangles);
}

TEST_F(Instancing, TinyRareAndFlattenedMeshesAreMerged) {
    EXPECT_THAT(instanced(script(R"(for k = 1, 200 do add(box { position = { 3 * k, 0, 0 } }) end
        for k = 1, 2 do add(sphere { segments = 16, position = { 3 * k, 5, 0 } }) end
        for k = 1, 40 do add(group { position = { 9 * k, 9, 0 }, scale = { 1, 1, 0 }, panel(8) }) end)"))
                    .instances(),
                testing::IsEmpty());
}

TEST_F(Instancing, CopiesThatAnExporterTransformedAreFoundAndOthersAreNot) {
    std::string obj;
    const InputMesh shape = terrain(8, 2, 0.5F);
    for (std::uint32_t copy = 0; copy < 31; ++copy) {
        const auto k = static_cast<float>(copy);
        const Mat4 place = to_matrix({{k * 5, 0, 40}, {0, std::sin(k), 0.1F, std::cos(k)}, {1, 1 + k / 30, 1}});
        obj += fmt::format("o rock{}\n", copy);
        for (const Vertex& vertex : shape.vertices) {
            const bool is_dented = copy == 30 && &vertex == &shape.vertices[20];
            const Vec3 p = transform_point(place, vertex.position + Vec3{0, is_dented ? 0.01F : 0, 0});
            obj += fmt::format("v {:.6f} {:.6f} {:.6f}\n", p.x, p.y, p.z);
        }
        const std::size_t first = copy * shape.vertices.size() + 1;
        for (std::size_t at = 0; at < shape.indices.size(); at += 3)
            obj += fmt::format("f {} {} {}\n", first + shape.indices[at], first + shape.indices[at + 1],
                               first + shape.indices[at + 2]);
    }
    EXPECT_EQ(instanced(scratch.write("rocks.obj", obj)).instances().size(), 30U);
}

TEST_F(Instancing, AClosedRoomStaysClosedAtAnyTiltSizeAndDistance) {
    for (const std::string pose :
         {"", "position = { 30000.3, 10, -777.7 }, rotation = { 0, 90, 0 }, scale = 0.6,",
          "position = { 50000, 300, 9 }, rotation = { 17, 31, 5 },", "scale = { -1.1, 1, 1.3 },"}) {
        const Level level = instanced(script("add(group { " + pose + " room(6) })"));
        EXPECT_EQ(open_edges(level), 0U) << pose;
        EXPECT_GT(level.instances().size(), 216U / 2) << pose;
    }
    EXPECT_GT(open_edges(level_from(script("add(room(6))"), {.repair = false, .instancing = true})), 0U);
}

TEST_F(Instancing, InstancesMeetMergedTrianglesEvenWhereThoseAreClipped) {
    const Path scene = script("add(room(6, true), quad { size = 12, position = { 0, 0, -6 } })");
    for (const CompileOptions& options :
         {CompileOptions{}, {.tree = TreeKind::octree, .clip = true, .leaf_triangles = 1}})
        EXPECT_EQ(open_edges(instanced(scene, options)), 0U);
}

TEST_F(Instancing, LayersStayApart) {
    const Level level = instanced(script(R"(for k = 1, 40 do
        add(group { position = { 2 * k, 0, 0 }, panel(8) }, group { position = { 2 * k, 0, 0.0003 }, panel(8) })
    end)"));
    std::array<std::size_t, 2> counts{};
    for (const FoundTriangle& triangle : triangles_of(level)) {
        for (const Vec3 corner : triangle.corners) counts[corner.z > 0.00015F ? 1 : 0] += corner.z < 0.001F ? 1 : 0;
    }
    EXPECT_GT(counts[0], 0U);
    EXPECT_EQ(counts[0], counts[1]);
}

TEST_F(Instancing, TheLimitCountsStoredTriangles) {
    const Path scene = script(
        "local ball = sphere { segments = 128 } for k = 1, 7000 do add(group { position = { 2 * k, 0, 0 }, ball }) "
        "end");
    EXPECT_THAT(error_from(scene), testing::AllOf(HasSubstr("limit"), HasSubstr("--instancing")));
    EXPECT_GT(summarise(level_from(scene, {.lod = false, .instancing = true})).triangles, 100'000'000U);
}

TEST_F(Instancing, WithoutTheFlagTheSummarySaysWhatItWouldSave) {
    const auto hints = [&](int copies) {
        const Path scene =
            script(fmt::format("for k = 1, {} do add(sphere {{ position = {{ 2 * k, 0, 0 }} }}) end", copies));
        return std::ranges::count_if(compile({{scene}}, {.lod = false})->counts, [](const CompiledLevel::Count& count) {
            return count.name.find("--instancing") != std::string::npos;
        });
    };
    EXPECT_EQ(hints(100), 1);
    EXPECT_EQ(hints(6), 0);
}

TEST_F(Instancing, TheBytesDoNotDependOnThreads) {
    const Path scene = script("add(group { rotation = { 0, 20, 0 }, room(6) })");
    EXPECT_TRUE(bytes_of({{scene}}, {.threads = 1, .instancing = true}) ==
                bytes_of({{scene}}, {.threads = 4, .instancing = true}));
}

}  // namespace
}  // namespace leafbin::test
