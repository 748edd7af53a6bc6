// Work that must not grow with the square of a scene's size. These tests count steps, and time nothing.
#include <gmock/gmock.h>

#include <vector>

#include "runtime/cull/view_state.h"
#include "runtime/scene/scene_state.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

// Destroys all of a node's children in a random order, and counts the entries of its array of children that change.
std::size_t entries_written_to_destroy(std::uint32_t count) {
    Scene scene;
    std::vector<NodeId> alive(count);
    for (NodeId& node : alive) node = *scene.create({});
    const std::vector<NodeId>& entries = scene.state().nodes[scene.root().slot].children;
    Random random(1);
    std::size_t written = 0;
    while (!alive.empty()) {
        std::swap(alive[random.below(count_of(alive))], alive.back());
        const std::vector<NodeId> before = entries;
        EXPECT_TRUE(scene.destroy(alive.back()));
        alive.pop_back();
        for (std::size_t at = 0; at < entries.size(); ++at) written += entries[at] != before[at] ? 1 : 0;
    }
    EXPECT_THAT(scene.children(scene.root()), testing::IsEmpty());
    return written;
}

TEST(RuntimeGrowth, DestroyingASiblingMovesNoOtherSibling) {
    constexpr std::uint32_t count = 400;
    EXPECT_THAT(entries_written_to_destroy(count), testing::AllOf(testing::Gt(count / 2), testing::Le(count)));
}

// Two stacks of panes stand side by side, and the right one is nearer. In each the two materials alternate, so the left
// stack needs a draw for every pane. Each pane on the right then has to find its own draw among all of those.
std::uint64_t steps_to_regroup(std::uint32_t panes_in_stack) {
    Meshes glass{{.material = paint("red", {1, 0, 0, 0.5F})}, {.material = paint("blue", {0, 0, 1, 0.5F})}};
    for (std::uint32_t k = 0; k < 2 * panes_in_stack; ++k) {
        const Vec3 center{k < panes_in_stack ? -5.0F : 5.0F, 0, static_cast<float>(k) / 16};
        add_quad(glass[k % 2], center, {1, 0, 0}, {0, 1, 0});
    }
    View view(level_of(glass, {.lod = false}));
    view.cull({orthographic(10, 2, 0, 300) * look_at({0, 0, 200}, {})});
    std::uint32_t indices = 0;
    for (const ViewDraw& draw : view.draw_list()) {
        for (const Batch& batch : draw.batches) indices += batch.index_count;
    }
    EXPECT_EQ(indices, 2 * panes_in_stack * 6);
    EXPECT_EQ(view.draw_list().size(), panes_in_stack);
    return view.state().blend_draws.search_steps();
}

TEST(RuntimeGrowth, RegroupingTenTimesTheBlendedPanesTakesUnder25TimesTheSteps) {
    const std::uint64_t few = steps_to_regroup(60);
    EXPECT_GE(few, 60U);
    EXPECT_LT(steps_to_regroup(600), 25 * few);
}

}  // namespace
}  // namespace leafbin::test
