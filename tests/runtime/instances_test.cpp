// Culling, hiding and querying instances, and finding the objects that triangles came from.
#include <gmock/gmock.h>

#include "leafbin/render_queue.h"
#include "leafbin/source_objects.h"
#include "runtime/level/header.h"
#include "runtime/level/level_data.h"
#include "tests/support/exercise.h"
#include "tests/support/kits.h"

namespace leafbin::test {
namespace {

using testing::ElementsAre;

const std::string ball_script = R"(local ball = sphere { segments = 12 }
    for k = 0, 63 do
        add(group { name = 'ball ' .. k, position = { k % 4 * 2, k // 4 % 4 * 2, k // 16 * 2 }, rotation = { 9 * k, k, 0 },
                    scale = { k % 3 == 0 and -1 or 1, 1.5, 0.7 }, ball })
    end
    add(quad { name = 'backdrop', size = 30, position = { 0, 0, -3 } }))";

TEST(Instances, QueriesGiveTheSameAnswersAsWhenMerged) {
    const Scratch scratch;
    const Level merged = scratch.run_script(ball_script);
    const Level level = scratch.run_script(ball_script, {.compress = true, .instancing = true});
    ASSERT_EQ(level.instances().size(), 64U);
    const SourceObjects merged_objects = *SourceObjects::read(merged);
    const SourceObjects objects = *SourceObjects::read(level);
    Random random(1);
    std::vector<FoundTriangle> expected;
    std::vector<FoundTriangle> found;
    int instance_hits = 0;
    for (int trial = 0; trial < 300; ++trial) {
        const Ray ray{Vec3{3, 3, 12} + random.point(3), Vec3{0, 0, -1} + random.point(0.3F)};
        const float radius = trial % 2 == 0 ? 0 : 0.3F;
        const Hit a = sweep_sphere(merged, ray, radius).value_or(Hit{});
        const Hit b = sweep_sphere(level, ray, radius).value_or(Hit{});
        ASSERT_NEAR(a.t, b.t, 1e-3);
        EXPECT_TRUE(b.front_face && dot(a.normal, b.normal) > 0.99F);
        EXPECT_EQ(level.leaf_instance(b.leaf), b.instance);
        EXPECT_EQ(merged_objects.object_of(a.triangle, a.instance), objects.object_of(b.triangle, b.instance));
        instance_hits += b.instance != none ? 1 : 0;
        find_triangles(merged, Sphere{a.position, 0.5F}, expected);
        find_triangles(level, Sphere{a.position, 0.5F}, found);
        // Rounding may decide a triangle that only just touches.
        EXPECT_NEAR(count_of(found), count_of(expected), 1);
    }
    EXPECT_GT(instance_hits, 100);
}

TEST(Instances, AViewGroupsThemByMeshAndMirroring) {
    View view(Scratch().run_script(ball_script, {.instancing = true}));
    view.cull(camera_at({3, 3, 30}, {3, 3, 0}), {.occlusion = false, .lod = false});
    std::vector<std::pair<bool, std::size_t>> draws;
    for (const ViewDraw& draw : view.draw_list()) {
        if (!draw.instances.empty()) draws.emplace_back(draw.is_mirrored, draw.instances.size());
    }
    EXPECT_THAT(draws, testing::UnorderedElementsAre(std::pair(true, 22U), std::pair(false, 42U)));
    EXPECT_EQ(view.triangle_count(), triangles_of(view.level()).size());
    EXPECT_THAT(view.leaves(), ElementsAre(Slice{0, view.level().leaf_count()}));
    view.cull(camera_at({3, 3, -30}, {3, 3, -60}));
    EXPECT_THAT(view.instance_draws(), testing::IsEmpty());
}

TEST(Instances, AHiddenOneIsNeitherDrawnNorAnOccluderInJustItsOwnView) {
    const Level level = Scratch().run_script(
        "add(group { name = 'door', quad { size = 20 } }, sphere { position = { 0, 0, -3 } })", {.hideable = {"door"}});
    const Camera camera = camera_at({0, 0, 4}, {});
    View shut(level);
    View open(level);
    EXPECT_TRUE(open.set_hidden(0, true));
    EXPECT_FALSE(open.set_hidden(1, true));
    shut.cull(camera);
    open.cull(camera);
    EXPECT_EQ(shut.triangle_count(), 2U);
    EXPECT_TRUE(open.instance_draws().empty() && open.triangle_count() > 100);

    Scene scene;
    const NodeId node = *scene.add_level(level);
    scene.update();
    RenderQueue queue;
    for (const bool hidden : {true, false}) {
        EXPECT_TRUE(scene.set_hidden(node, 0, hidden));
        queue.build(scene, camera);
        EXPECT_EQ(queue.triangle_count(), (hidden ? open : shut).triangle_count());
    }
}

TEST(Instances, ADamagedLevelIsRefusedOrSafe) {
    const std::vector<std::byte> sample = bytes_of({{test_data("scenes/every_feature.lua")}}, {.hideable = {"*"}});
    const Level whole = *Level::borrow(sample);
    const LevelData& data = whole.data();
    Random random(1);
    std::array<int, 2> outcomes{};
    for (int trial = 0; trial < 300; ++trial) {
        const std::array tables{std::as_bytes(data.instances), std::as_bytes(data.tree_nodes),
                                std::as_bytes(data.blend_faces), data.objects};
        const std::span<const std::byte> table = tables[trial % 4];
        std::vector<std::byte> bytes = sample;
        for (int change = 0; change < 2; ++change)
            bytes[table.data() - sample.data() + random.below(count_of(table))] =
                static_cast<std::byte>(random.below(256));
        seal(bytes);
        const Result<Level> level = Level::borrow(bytes);
        ++outcomes[level && SourceObjects::read(*level) ? 1 : 0];
        if (level) exercise(*level);
    }
    EXPECT_GT(std::ranges::min(outcomes), 20);
}

TEST(SourceObjects, KeepNamesParentsBoundsAndProperties) {
    const Level level =
        Scratch().run_script(R"(add(group { name = 'house 007', properties = { owner = 'crown' }, group {
            box { name = 'room3_wall12', position = { 5, 0, 0 } }, box { name = 'room2_wall0', position = { 0, 4, 0 } },
            box { name = 'caf\u{E9} 12345678901234567890.010', position = { 0, 0, 2 } }, box {}, box { name = 'cat', dynamic = true } } }))");
    const SourceObjects objects = *SourceObjects::read(level);
    std::vector<std::pair<std::string, std::uint32_t>> found;
    for (const SourceObject& object : objects.all()) found.emplace_back(object.name, object.parent);
    using testing::Pair;
    ASSERT_THAT(found, ElementsAre(Pair("house 007", none), Pair("room3_wall12", 0), Pair("room2_wall0", 0),
                                   Pair("caf\u00E9 12345678901234567890.010", 0), Pair("", 0)));
    const SourceObject& house = objects.all()[objects.find("house 007")];
    EXPECT_EQ(house.bounds, (Box{{-0.5F, -0.5F, -0.5F}, {5.5F, 4.5F, 2.5F}}));
    EXPECT_THAT(house.properties, ElementsAre(Property{"owner", "crown"}));
    EXPECT_EQ(objects.object_of(nearest_hit(level, {{5, 9, 0}, {0, -1, 0}}).value_or(Hit{}).triangle), 1U);
    EXPECT_EQ(objects.object_of(level.meshes()[0].levels[0].batches[0]), none);
}

TEST(SourceObjects, CoverEveryTriangleForUnderTwoPercentAndCanBeLeftOut) {
    const Scratch scratch;
    const std::string crates =
        "for k = 0, 999 do add(box { name = 'crate_' .. k, position = { k % 40 * 2, 0, k // 40 * 2 } }) end";
    const Level level = scratch.run_script(crates);
    const SourceObjects objects = *SourceObjects::read(level);
    std::vector<FoundTriangle> triangles;
    find_triangles(level, level.bounds(), triangles);
    ASSERT_EQ(triangles.size(), 12'000U);
    for (const FoundTriangle& triangle : triangles) {
        const Vec3 cell = (triangle.corners[0] + Vec3{1, 1, 1}) / 2;
        ASSERT_EQ(objects.all()[objects.object_of(triangle.triangle)].name,
                  "crate_" + std::to_string(static_cast<int>(cell.x) + static_cast<int>(cell.z) * 40));
    }
    const Level stripped = scratch.run_script(crates, {.objects = false});
    EXPECT_TRUE(SourceObjects::read(stripped)->all().empty());
    EXPECT_LT(level.data().file.size() * 98, stripped.data().file.size() * 100);
}

}  // namespace
}  // namespace leafbin::test
