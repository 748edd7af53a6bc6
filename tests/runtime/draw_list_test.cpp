// View::draw_list(), and the two older lists that hold the same draws.
#include <gmock/gmock.h>

#include <string>
#include <tuple>
#include <vector>

#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

// Along Z stand a pane, a glass case, a pane, and so on. The cases and two opaque crates are instances, and one of each
// kind is mirrored.
Level cases_between_panes() {
    return Scratch().run_script(R"(
        local function glass(name) return material { name = name, color = { 1, 1, 1, 0.5 }, two_sided = true } end
        local case, wood = glass('case'), material { name = 'crate' }
        for k = 1, 3 do add(quad { size = 3, position = { 0, 0, 4 * k - 8 }, material = glass('pane ' .. k) }) end
        for side = -1, 1, 2 do
            add(box { name = 'placed', position = { 0, 0, 2 * side }, scale = { side, 1, 1 }, material = case })
            add(box { name = 'placed', position = { 3 * side, 0, 0 }, scale = { side, 1, 1 }, material = wood })
        end
        add(box { position = { 0, -3, 0 }, material = material { name = 'floor' } }))",
                                {.hideable = {"placed"}});
}

auto fields_of(const ViewDraw& draw) {
    return std::tuple(draw.material, std::vector(draw.batches.begin(), draw.batches.end()),
                      std::vector(draw.instances.begin(), draw.instances.end()), draw.is_mirrored, draw.mesh);
}
using DrawFields = std::vector<decltype(fields_of({}))>;

// The frame as a program for release 1.1 reads it. One that ignores `draws_before` draws all instances first.
DrawFields merge_older_lists(const View& view, bool heeds_draws_before) {
    DrawFields merged;
    std::size_t next = 0;
    const auto add_draws_up_to = [&](std::size_t end) {
        for (; next < end; ++next)
            merged.push_back(fields_of({view.draws()[next].material, view.draws()[next].batches}));
    };
    for (const InstanceDraw& draw : view.instance_draws()) {
        if (heeds_draws_before) add_draws_up_to(draw.draws_before);
        merged.push_back(fields_of({draw.material, draw.batches, draw.instances, draw.is_mirrored, draw.mesh}));
    }
    add_draws_up_to(view.draws().size());
    return merged;
}

TEST(DrawList, PutsBlendedInstancesBetweenThePanes) {
    View view(cases_between_panes());
    ASSERT_EQ(view.level().instances().size(), 4U);
    EXPECT_THAT(view.draw_list(), testing::IsEmpty());
    const auto materials_seen_from = [&](float z) {
        view.cull(camera_at({0.5F, 1, z}, {}));
        std::vector<std::string> names;
        for (const ViewDraw& draw : view.draw_list()) names.push_back(view.level().materials()[draw.material].name);
        return names;
    };
    EXPECT_THAT(materials_seen_from(12),
                testing::ElementsAre("floor", "crate", "crate", "pane 1", "case", "pane 2", "case", "pane 3"));
    EXPECT_THAT(materials_seen_from(-12),
                testing::ElementsAre("floor", "crate", "crate", "pane 3", "case", "pane 2", "case", "pane 1"));
}

TEST(DrawList, SaysWhichMeshEachDrawHasAndCountsEveryTriangle) {
    View view(cases_between_panes());
    view.cull(camera_at({0.5F, 1, 12}, {}), {.occlusion = false});
    std::uint64_t triangles = 0;
    int mirrored_draws = 0;
    for (const ViewDraw& draw : view.draw_list()) {
        EXPECT_EQ(draw.mesh == none, draw.instances.empty());
        for (const std::uint32_t index : draw.instances) {
            EXPECT_EQ(view.level().instances()[index].mesh, draw.mesh);
            EXPECT_EQ(view.level().instances()[index].is_mirrored(), draw.is_mirrored);
        }
        for (const Batch& batch : draw.batches)
            triangles += batch.index_count / 3 * std::max<std::size_t>(draw.instances.size(), 1);
        mirrored_draws += draw.is_mirrored ? 1 : 0;
    }
    EXPECT_EQ(mirrored_draws, 2);
    EXPECT_EQ(triangles, 3U * 2 + 5 * 12);
    EXPECT_EQ(triangles, view.triangle_count());
}

TEST(DrawList, HoldsWhatTheOlderListsHoldInTheSameOrder) {
    View view(cases_between_panes());
    Random random(1);
    int frames_that_need_merging = 0;
    for (int trial = 0; trial < 40; ++trial) {
        view.cull(camera_at(random.point(15), random.point(2)),
                  {.occlusion = trial % 2 == 0, .sort_blended = trial % 5 != 0});
        DrawFields listed;
        for (const ViewDraw& draw : view.draw_list()) listed.push_back(fields_of(draw));
        EXPECT_EQ(listed, merge_older_lists(view, true)) << trial;
        frames_that_need_merging += listed != merge_older_lists(view, false) ? 1 : 0;
    }
    EXPECT_GT(frames_that_need_merging, 30);
}

}  // namespace
}  // namespace leafbin::test
