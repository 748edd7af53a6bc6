#include <gmock/gmock.h>

#include "leafbin/debug.h"
#include "leafbin/render_queue.h"
#include "runtime/cull/view_state.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
constexpr CullOptions frustum_only{.occlusion = false, .lod = false, .join_gap = 0};

std::vector<Batch> copy_of(std::span<const Batch> batches) {
    return {batches.begin(), batches.end()};
}

// Leaf 1 has 5 triangles of A and 10 of B; leaf 2 has 20 of A and 5 of C; leaf 3 has 15 of B; leaf 4 has 10 of B.
class FourLeaves : public testing::Test {
protected:
    FourLeaves() {
        level_.materials.resize(3);
        level_.bins = bins_;
        level_.batches = batches_;
    }

    std::vector<Batch> batches(std::initializer_list<std::size_t> visible, std::uint32_t join_gap = 0) {
        constexpr std::array<Slice, 4> leaves{{{0, 2}, {2, 2}, {4, 1}, {5, 1}}};
        std::vector<Selection> selections;
        for (const std::size_t leaf : visible) {
            // Leaf 0 stands for a simplified subtree, whose batches are elsewhere.
            selections.push_back(leaf == 0 ? Selection{.lod_error = 1}
                                           : Selection{{}, leaves[leaf - 1], static_cast<float>(leaf)});
        }
        Batcher batcher(level_);
        batcher.run(selections, {}, join_gap, true);
        return copy_of(batcher.batches());
    }

    static Batch batch(std::uint32_t bin, std::uint32_t first_index, std::uint32_t triangles) {
        return {bin, first_index, triangles * 3};
    }

    void blend_material_b() { level_.materials[1].alpha = AlphaMode::blend; }

private:
    std::vector<Bin> bins_{{0, 0, 0, 75}, {1, 0, 75, 105}, {2, 0, 180, 15}};
    std::vector<Batch> batches_{batch(0, 0, 5), batch(1, 0, 10),  batch(0, 15, 20),
                                batch(2, 0, 5), batch(1, 30, 15), batch(1, 75, 10)};
    LevelData level_;
};

TEST_F(FourLeaves, TouchingRangesJoin) {
    EXPECT_THAT(batches({1, 2, 4}), ElementsAre(batch(0, 0, 25), batch(1, 0, 10), batch(1, 75, 10), batch(2, 0, 5)));
    EXPECT_THAT(batches({1, 2, 3, 4}), ElementsAre(batch(0, 0, 25), batch(1, 0, 35), batch(2, 0, 5)));
}

TEST_F(FourLeaves, BatchesJoinAcrossASmallEnoughGap) {
    EXPECT_THAT(batches({1, 4}, 15), ElementsAre(batch(0, 0, 5), batch(1, 0, 35)));
    EXPECT_THAT(batches({1, 4}, 14), ElementsAre(batch(0, 0, 5), batch(1, 0, 10), batch(1, 75, 10)));
}

TEST_F(FourLeaves, NoGapIsCrossedThatWouldDrawSomethingTwiceOrShowThrough) {
    EXPECT_THAT(batches({1, 0, 4}, 15), ElementsAre(batch(0, 0, 5), batch(1, 0, 10), batch(1, 75, 10)));
    blend_material_b();
    EXPECT_THAT(batches({1, 4}, 15), ElementsAre(batch(0, 0, 5), batch(1, 0, 10), batch(1, 75, 10)));
}

TEST(Cull, ALevelWhollyInViewIsOneBatchABinAndOneSubtree) {
    for (CompileOptions options : every_tree()) {
        options.max_vertices = 500;
        View view(level_of(rooms(3), options));
        view.cull(camera_at({12, 200, 13}, {12, 0, 12}), frustum_only);
        EXPECT_EQ(std::ssize(view.batches()),
                  std::ranges::count_if(view.level().bins(), [](const Bin& bin) { return bin.index_count > 0; }));
        EXPECT_EQ(view.draws().size(), view.level().materials().size());
        EXPECT_LE(drawn_subtrees(view).size(), node_width);
        view.cull(camera_at({12, 200, 13}, {12, 400, 12}), frustum_only);
        EXPECT_THAT(view.batches(), IsEmpty());
    }
}

TEST(Cull, EveryDepthRangeAndAnInfiniteFarPlaneGiveTheSameAnswer) {
    View view(level_of(rooms(4)));
    const Mat4 turn = look_at({4, 1.5F, 4}, {20, 1, 14});
    view.cull({perspective(1, 2, 0.1F, 1000) * turn, 320, 160}, {.lod = false});
    const std::vector<Batch> expected = copy_of(view.batches());
    const auto remapped = [](float scale) { return to_matrix({.position = {0, 0, 0.5F}, .scale = {1, 1, scale}}); };
    for (const float far : {1000.0F, infinity}) {
        for (const auto& [range, remap] : {std::pair(DepthRange::minus_one_to_one, Mat4{}),
                                           {DepthRange::zero_to_one, remapped(0.5F)},
                                           {DepthRange::one_to_zero, remapped(-0.5F)}}) {
            view.cull({remap * perspective(1, 2, 0.1F, far) * turn, 320, 160, range}, {.lod = false});
            EXPECT_EQ(copy_of(view.batches()), expected);
        }
    }
}

TEST(Cull, AnOrthographicCameraCullsAndOccludes) {
    View view(level_of(rooms(4)));
    const Camera camera{orthographic(2, 2, 0, 100) * look_at({4, 1.5F, 4}, {30, 1.4F, 5}), 320, 160};
    view.cull(camera, {.cull = false});
    const std::uint64_t all = view.triangle_count();
    view.cull(camera, frustum_only);
    const std::uint64_t in_frustum = view.triangle_count();
    view.cull(camera, {.lod = false});
    EXPECT_LT(in_frustum, all / 2);
    EXPECT_LT(view.triangle_count(), in_frustum);
    EXPECT_GT(view.triangle_count(), 0U);
}

TEST(Cull, MaterialsComeOpaqueThenMaskedThenBlended) {
    Material masked = paint("masked");
    masked.alpha = AlphaMode::mask;
    View view(level_of({quad({0, 0, -1}, {1, 0, 0}, {0, 1, 0}, paint("glass", {1, 1, 1, 0.5F})),
                        quad({0, 0, -2}, {1, 0, 0}, {0, 1, 0}, masked), quad({0, 0, -3}, {1, 0, 0}, {0, 1, 0})}));
    view.cull(camera_at({0, 0, 3}, {}));
    std::vector<std::string> order;
    for (const ViewDraw& draw : view.draw_list()) order.push_back(view.level().materials()[draw.material].name);
    EXPECT_THAT(order, ElementsAre("wall", "masked", "glass"));
}

bool hides_a_box_behind(const Material& material, float side) {
    View view(level_of({quad({}, {5, 0, 0}, {0, 5, 0}, material)}));
    view.cull(camera_at({0, 0, 4 * side}, {}));
    EXPECT_TRUE(view.is_visible(Box{{0, 0, side}, {0, 0, side}}.grown(0.2F)));
    return !view.is_visible(Box{{0, 0, -2 * side}, {0, 0, -2 * side}}.grown(0.5F));
}

TEST(Occlusion, OnlyOpaqueDrawnFrontFacesHide) {
    EXPECT_TRUE(hides_a_box_behind({}, 1));
    EXPECT_FALSE(hides_a_box_behind({}, -1));
    EXPECT_TRUE(hides_a_box_behind({.two_sided = true}, -1));
    EXPECT_FALSE(hides_a_box_behind({.alpha = AlphaMode::mask}, 1));
    EXPECT_FALSE(hides_a_box_behind({.alpha = AlphaMode::blend}, 1));
    EXPECT_FALSE(hides_a_box_behind({.collision_only = true}, 1));
}

TEST(Occlusion, RoomsBehindWallsAreSkippedOnTheFirstFrame) {
    const Level level = level_of(rooms(6));
    const Camera camera = camera_at({4, 1.5F, 4}, {30, 1.5F, 28});
    View fresh(level);
    View travelled(level);
    fresh.cull(camera, {.lod = false});
    travelled.cull(camera_at({40, 1.5F, 40}, {}), {.lod = false});
    travelled.cull(camera, {.lod = false});
    EXPECT_EQ(copy_of(travelled.batches()), copy_of(fresh.batches()));
    travelled.cull(camera, frustum_only);
    EXPECT_LT(fresh.triangle_count() * 5, travelled.triangle_count());
}

TEST(Occlusion, DetailLevelsDoNotCostTheWallsTheirPowerToHide) {
    View view(level_of(rooms(12)));
    std::array<std::uint64_t, 2> triangles{};
    for (int room = 0; room < 12; ++room) {
        for (const bool lod : {false, true}) {
            view.cull(camera_at({static_cast<float>(room) * 8 + 4, 1.5F, 52}, {0, 1, 0}), {.lod = lod});
            triangles[lod ? 1 : 0] += view.triangle_count();
        }
    }
    EXPECT_LE(triangles[1], triangles[0] * 5 / 4);
}

TEST(Cull, DetailAreasAreReportedWhenVisible) {
    const CompileInput input{.meshes = {quad({}, {5, 0, 0}, {0, 5, 0})},
                             .detail_areas = {{"in front", {{0, 0, 1}, {1, 1, 2}}, 7},
                                              {"hidden", {{0, 0, -3}, {1, 1, -2}}, 8},
                                              {"behind the eye", {{0, 0, 50}, {1, 1, 51}}, 9}}};
    View view(*Level::adopt(bytes_of(input, {.leaf_areas = 1})));
    view.cull(camera_at({0, 0, 5}, {}));
    ASSERT_EQ(view.detail_areas().size(), 1U);
    EXPECT_EQ(view.level().detail_areas()[view.detail_areas()[0]].value, 7U);
    EXPECT_EQ(view.level().bounds().max.z, 51);
    EXPECT_GE(view.level().leaf_count(), 3U);
}

TEST(Cull, AServersLevelDrawsNothing) {
    View view(level_of({quad({}, {1, 0, 0}, {0, 1, 0}, paint("glass", {1, 1, 1, 0.5F}))}, {.render_data = false}));
    view.cull(camera_at({0, 0, 3}, {}));
    EXPECT_THAT(view.draw_list(), IsEmpty());
    EXPECT_THAT(view.draws(), IsEmpty());
    EXPECT_EQ(view.leaves().size(), 1U);

    Scene scene;
    ASSERT_TRUE(scene.add_level(view.level()));
    scene.update();
    RenderQueue queue;
    queue.build(scene, view.camera());
    EXPECT_EQ(queue.views().size(), 1U);
    EXPECT_TRUE(queue.items().empty());
}

#ifdef __SANITIZE_ADDRESS__
thread_local std::size_t allocations = 0;
extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*, std::size_t),
                                                         void (*)(const volatile void*));

TEST(Cull, AllocatesNothingAfterWarmUp) {
    __sanitizer_install_malloc_and_free_hooks([](const volatile void*, std::size_t) { ++allocations; },
                                              [](const volatile void*) {});
    View view(level_from(test_data("demo/cloister.lua"), {.instancing = true}));
    ASSERT_FALSE(view.level().instances().empty());
    const auto allocations_on_tour = [&] {
        const std::size_t before = allocations;
        for (int step = -18; step < 18; ++step) view.cull(camera_at({0.3F, 1.7F, static_cast<float>(step)}, {3, 1, 0}));
        return allocations - before;
    };
    EXPECT_GT(allocations_on_tour(), 0U);
    EXPECT_EQ(allocations_on_tour(), 0U);
}
#endif

}  // namespace
}  // namespace leafbin::test
