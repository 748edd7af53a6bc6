#include <gmock/gmock.h>

#include "compiler/support/text.h"
#include "leafbin/render_queue.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::ElementsAre;

NodeId add(Scene& scene, const std::string& name, Vec3 position, NodeId parent = {}) {
    return *scene.create({.name = name, .kind = NodeKind::transform, .transform = {position}}, parent);
}

class Scripted : public testing::Test {
protected:
    void load(std::string_view script) {
        ASSERT_TRUE(scene.add_level(scratch.run_script(
            "function named(name, alpha) return material { name = name, color = { 1, 1, 1, alpha } } end\n" +
            std::string(script))));
        scene.update();
    }

    // The material of each item that a camera draws, in order.
    std::vector<std::string> drawn(Vec3 eye, Vec3 target = {}, const CullOptions& options = {}) {
        scene.update();
        queue.build(scene, camera_at(eye, target), options);
        std::vector<std::string> names;
        for (const RenderItem& item : queue.items())
            names.push_back(item.level != nullptr ? item.level->materials()[item.material].name : "custom");
        return names;
    }

    Scratch scratch;
    Scene scene;
    RenderQueue queue;
};

TEST(Scene, NamesAreUniqueCyclesAreRefusedAndStaleIdsAreSafe) {
    Scene scene;
    const NodeId arm = add(scene, "arm", {});
    const NodeId hand = add(scene, "hand", {}, arm);
    EXPECT_FALSE(scene.create({.name = "arm"}));
    EXPECT_FALSE(scene.create({.kind = NodeKind::mesh, .mesh = 0}));
    EXPECT_FALSE(scene.attach(arm, hand) || scene.attach(arm, arm) || scene.attach(scene.root(), hand));
    EXPECT_EQ(scene.parent(hand), arm);
    EXPECT_TRUE(scene.destroy(arm));
    const NodeId again = add(scene, "hand", {});
    EXPECT_EQ(scene.find("hand"), again);
    EXPECT_FALSE(scene.find("arm") || scene.desc(hand) != nullptr || scene.set_transform(hand, {}) ||
                 scene.destroy(arm));
}

TEST(Scene, OnlyChangedSubtreesAreUpdated) {
    Scene scene;
    const NodeId left = add(scene, "left", {1, 0, 0});
    const NodeId right = add(scene, "right", {0, 5, 0});
    const NodeId hand = add(scene, "hand", {0, 0, 2}, left);
    for (int k = 0; k < 100; ++k) add(scene, "", {}, right);
    EXPECT_EQ(scene.update(), 104U);
    EXPECT_EQ(scene.update(), 0U);
    scene.set_transform(left, {{3, 0, 0}});
    EXPECT_EQ(scene.update(), 3U);
    EXPECT_EQ(scene.world(hand).column(3), (Vec3{3, 0, 2}));
    ASSERT_TRUE(scene.attach(hand, right));
    scene.update();
    EXPECT_EQ(scene.world(hand).column(3), (Vec3{0, 5, 2}));
}

TEST(Scene, AChainOfAnyDepthNeedsNoStack) {
    Scene scene;
    const NodeId top = add(scene, "", {});
    NodeId last = top;
    for (int k = 0; k < 50'000; ++k) last = add(scene, "", {1, 0, 0}, last);
    scene.update();
    EXPECT_EQ(scene.world(last).column(3).x, 50'000);
    EXPECT_TRUE(scene.destroy(top));
}

TEST(Scene, AnActorsBoundsHoldEveryPosedBone) {
    const std::array boxes{Box{{0, 0, 0}, {1, 1, 1}}, Box{}, Box{{0, 0, 0}, {1, 1, 1}}};
    EXPECT_EQ(actor_bounds(boxes, std::array{Mat4{}, to_matrix({{99, 0, 0}}), to_matrix({{0, 3, 0}})}),
              (Box{{0, 0, 0}, {1, 4, 1}}));
}

TEST_F(Scripted, BoundsNestAndModelScaleIsNotInherited) {
    load("add(box { name = 'body', dynamic = true, model_scale = 4, box { name = 'head', position = { 0, 5, 0 } } })");
    EXPECT_EQ(scene.bounds(scene.find("head")), (Box{{-0.5F, 4.5F, -0.5F}, {0.5F, 5.5F, 0.5F}}));
    EXPECT_EQ(scene.bounds(scene.root()), (Box{{-2, -2, -2}, {2, 5.5F, 2}}));
    EXPECT_FLOAT_EQ(scene.bounding_sphere(scene.find("head")).radius, std::sqrt(0.75F));
    scene.detach(scene.find("head"));
    scene.update();
    EXPECT_EQ(scene.bounds(scene.root()).max.y, 2);
}

TEST_F(Scripted, KeysInterpolateLoopAndCanBeHeld) {
    load(
        "add(keyframed { name = 'lift', keys = { { time = 0, position = { 0, 0, 0 } }, { time = 2, position = { 0, 4, "
        "0 } } }, box {} })");
    const auto height_at = [&](double seconds) {
        scene.animate(seconds);
        scene.update();
        return scene.world(scene.find("lift")).column(3).y;
    };
    EXPECT_FLOAT_EQ(height_at(0.5), 1);
    EXPECT_FLOAT_EQ(height_at(3), 2);
    scene.set_time(scene.find("lift"), 1.5);
    EXPECT_FLOAT_EQ(height_at(0), 3);
}

TEST_F(Scripted, ADoorHeldAtTheEndOfItsLoopStaysOpen) {
    load(
        "add(keyframed { name = 'door', keys = { { time = 0, position = { 0, 0, 0 } }, { time = 2, position = { 0, 4, "
        "0 } } } })");
    const NodeId door = scene.find("door");
    scene.set_time(door, std::min<double>(77, scene.desc(door)->loop_seconds));
    scene.animate(77);
    EXPECT_EQ(scene.desc(door)->transform.position.y, 4);
}

TEST_F(Scripted, SteppedKeysHold) {
    load(
        "add(keyframed { name = 'k', step = true, keys = { { time = 0, position = { 0, 1, 0 } }, { time = 2, position "
        "= { 0, 4, 0 } } } })");
    scene.animate(1.9);
    EXPECT_EQ(scene.desc(scene.find("k"))->transform.position.y, 1);
}

TEST_F(Scripted, TheStrongestLightComesFirst) {
    load("for _, power in ipairs { 5, 50, 1 } do add(light { intensity = power }) end");
    drawn({0, 0, 5});
    std::vector<float> intensities;
    for (const PlacedLight& placed : queue.lights()) intensities.push_back(placed.light.intensity);
    EXPECT_THAT(intensities, ElementsAre(50, 5, 1));
}

TEST_F(Scripted, ALodNodeGoesBySizeUnderAnOrthographicCamera) {
    load("add(lod { distances = { 10 }, box { material = named('near') }, box { material = named('far') } })");
    const auto shown = [&](float height, float distance) {
        queue.build(scene, {orthographic(height, 1, 0, 1000) * look_at({0, 0, distance}, {})});
        return queue.items()[0].level->materials()[queue.items()[0].material].name;
    };
    EXPECT_EQ(shown(4, 500), "near");
    EXPECT_EQ(shown(100, 2), "far");
}

TEST_F(Scripted, AWallInOneLevelHidesAnotherLevelWhicheverCameFirst) {
    load("add(sphere { position = { -1, 0, -5 }, material = named('before') })");
    load("add(quad { size = 30, material = named('wall') })");
    load("add(sphere { position = { 1, 0, -5 }, material = named('after') })");
    EXPECT_THAT(drawn({0, 0, 5}), ElementsAre("wall"));
    EXPECT_EQ(drawn({0, 0, 5}, {}, {.occlusion = false}).size(), 3U);
}

TEST(Scene, DestroyingSomeChildrenKeepsTheOrderOfTheRest) {
    Scene scene;
    std::vector<NodeId> kept(100);
    for (NodeId& node : kept) node = add(scene, "", {});
    Random random(1);
    while (!kept.empty()) {
        const auto gone = kept.begin() + random.below(static_cast<std::uint32_t>(kept.size()));
        ASSERT_TRUE(scene.destroy(*gone));
        kept.erase(gone);
        if (kept.size() % 3 == 0) {
            ASSERT_TRUE(std::ranges::equal(scene.children(scene.root()), kept));
        }
    }
}

TEST_F(Scripted, SwitchesAndLodNodesShowOneChild) {
    load(
        R"(add(switch { name = 's', active = 2, box { material = named('off') }, group { box { material = named('on') }, light {} } })
            add(lod { distances = { 10 }, position = { 2, 0, 0 }, box { material = named('near') }, box { material = named('far') } }))");
    EXPECT_THAT(drawn({0, 0, 5}), testing::UnorderedElementsAre("on", "near"));
    EXPECT_EQ(queue.lights().size(), 1U);
    scene.set_active_child(scene.find("s"), 0);
    EXPECT_THAT(drawn({0, 0, 20}), testing::UnorderedElementsAre("off", "far"));
    EXPECT_EQ(queue.lights().size(), 0U);
}

TEST_F(Scripted, ABillboardFacesTheCamera) {
    load("add(billboard { upright = true, quad {} })");
    ASSERT_EQ(drawn({7, 3, 0}).size(), 1U);
    EXPECT_NEAR(queue.items()[0].instances[0].model.column(2).x, 1, 1e-5);
}

TEST_F(Scripted, RepeatsAreInstancedAndWallsHideThem) {
    load(R"(local crate = named('crate')
            for x = -2, 2 do for z = -3, 3, 6 do add(box { dynamic = true, size = 0.5, position = { x, 0, z }, material = crate }) end end
            add(quad { size = 20, material = named('wall') }))");
    ASSERT_THAT(drawn({0, 0, 8}), ElementsAre("wall", "crate"));
    EXPECT_EQ(queue.items()[1].instances.size(), 5U);
    drawn({0, 0, 8}, {}, {.occlusion = false});
    EXPECT_EQ(queue.items()[1].instances.size(), 10U);
}

TEST_F(Scripted, PassesComeInOrderAndBlendedNodesSortAmongTheLevelsPanes) {
    load(
        R"(add(quad { material = named('far pane', 0.5), position = { 0, 0, -1 } }, quad { material = named('near pane', 0.5), position = { 0, 0, 1 } })
            add(quad { dynamic = true, material = named('ghost', 0.5) })
            for k, pass in ipairs { 'background', 'terrain', 'dynamic', 'scene' } do
                add(box { dynamic = true, size = 0.1, position = { k / 4, 1, 0 }, pass = pass, material = named(pass) })
            end)");
    EXPECT_THAT(drawn({0, 0, 5}),
                ElementsAre("scene", "dynamic", "terrain", "background", "far pane", "ghost", "near pane"));
    EXPECT_THAT(drawn({0, 0, -5}),
                ElementsAre("scene", "dynamic", "terrain", "background", "near pane", "ghost", "far pane"));
}

TEST_F(Scripted, ACustomKindUpdatesBoundsAndDrawsItself) {
    load("add(custom { name = 'puff', kind = 'smoke' })");
    EXPECT_THAT(drawn({0, 0, 5}), testing::IsEmpty());
    Vec3 drawn_at;
    scene.register_kind("smoke",
                        {[](Scene& s, NodeId node, double seconds) {
                             s.set_transform(node, {{0, static_cast<float>(seconds), 0}});
                         },
                         [](const Scene&, NodeId) {
                             return Box{{}, {}}.grown(1);
                         },
                         [&](const Scene&, NodeId, const Mat4& model, const Camera&) { drawn_at = model.column(3); }});
    scene.animate(2);
    ASSERT_THAT(drawn({0, 0, 5}), ElementsAre("custom"));
    queue.items()[0].draw_custom();
    EXPECT_EQ(drawn_at.y, 2);
    scene.animate(100);
    EXPECT_THAT(drawn({0, 0, 5}), testing::IsEmpty());
}

TEST_F(Scripted, AMeshCoarsensWithDistanceDownToAnImpostor) {
    load("add(sphere { radius = 1, segments = 96, impostors = true })");
    std::vector<std::uint64_t> triangles;
    for (const float distance : {1.5F, 12.0F, 200.0F, 900.0F}) {
        drawn({0, 0, distance});
        triangles.push_back(queue.triangle_count());
    }
    EXPECT_THAT(triangles, ElementsAre(testing::Gt(2000U),
                                       testing::AllOf(testing::Gt(2U), testing::Lt(triangles[0] / 2)), 2U, 0U));
}

TEST_F(Scripted, LinkedLevelsOpenWhenNearAndCloseWhenFar) {
    scratch.write("tiles/a.lfb",
                  as_text(bytes_of({{scratch.write(
                      "a.lua", "add(box { material = material { name = 'tile' } }, transform { name = 'spawn' })")}})));
    const Path world =
        scratch.write("world.lua", R"(add(level { name = 'a', file = 'tiles/a.lfb', position = { 500, 0, 0 } },
                                                         level { file = 'gone.lfb', min = { -900, 0, 0 }, max = { -899, 1, 1 } }))");
    ASSERT_TRUE(scene.add_level(*Level::open(scratch.write("world.lfb", as_text(bytes_of({{world}}))))));
    EXPECT_THAT(scene.stream({}, 100), testing::IsEmpty());
    EXPECT_THAT(drawn({490, 0, 0}, {500, 0, 0}), testing::IsEmpty());
    EXPECT_THAT(scene.stream({490, 0, 0}, 100), testing::IsEmpty());
    EXPECT_THAT(drawn({490, 0, 0}, {500, 0, 0}), ElementsAre("tile"));
    EXPECT_TRUE(scene.find("a/spawn"));
    EXPECT_THAT(scene.stream({395, 0, 0}, 100), testing::IsEmpty());
    EXPECT_TRUE(scene.find("a/spawn")) << "a level just out of range stays open, so that it does not flicker";
    EXPECT_THAT(scene.stream({-890, 0, 0}, 100),
                ElementsAre(testing::Field(&Error::message, testing::HasSubstr("gone.lfb"))));
    EXPECT_THAT(scene.stream({-890, 0, 0}, 100), testing::IsEmpty());
    EXPECT_FALSE(scene.find("a/spawn"));
}

TEST_F(Scripted, ALevelThatLinksToItselfIsAnError) {
    const Path script =
        scratch.write("loop.lua", "add(level { file = 'loop.lfb', min = { 0, 0, 0 }, max = { 1, 1, 1 } })");
    ASSERT_TRUE(scene.add_level(*Level::open(scratch.write("loop.lfb", as_text(bytes_of({{script}}))))));
    EXPECT_THAT(scene.stream({}, 10), ElementsAre(testing::Field(&Error::message, testing::HasSubstr("itself"))));
}

}  // namespace
}  // namespace leafbin::test
