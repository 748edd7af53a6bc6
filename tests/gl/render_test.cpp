#include <gtest/gtest.h>

#include "runtime/math/color.h"
#include "tests/support/camera_rig.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

constexpr CullOptions no_lod{.lod = false};
constexpr CullOptions everything{.cull = false};

std::size_t background_from_inside(const Level& level, const CullOptions& options, int views) {
    CameraRig rig(level);
    Random random(1);
    std::size_t pixels = 0;
    for (int view = 0; view < views; ++view) {
        const Vec3 eye = random.point(5);
        pixels += background_in(rig.shoot(camera_at(eye, random.point(50), 640, 360), options));
    }
    return pixels;
}

TEST(Render, ARepairedRoomShowsNoBackground) {
    EXPECT_EQ(background_from_inside(level_of(cracked_room(1, 400)), {}, 16), 0U);
    EXPECT_EQ(
        background_from_inside(
            level_of(cracked_room(1, 400), {.tree = TreeKind::octree, .clip = true, .max_vertices = 1000}), {}, 16),
        0U);
    EXPECT_GT(background_from_inside(level_of(cracked_room(1, 400), {.repair = false}), {}, 16), 0U);
}

TEST(Render, DetailLevelsAndOcclusionTogetherOpenNoHole) {
    Meshes meshes = cave(70, 30);
    for (const InputMesh& wall : cracked_room(2, 300)) {
        if (wall.material.name == "wall 0") meshes.push_back(wall);
    }
    const Level level = level_of(meshes);
    for (const float error : {1.0F, 4.0F, 16.0F})
        EXPECT_EQ(background_from_inside(level, {.lod_error = error}, 8), 0U) << error;
}

// Returns the most pixels by which any culled frame differs, and checks that culling did something.
std::size_t worst_popping(const Level& level, Vec3 from, Vec3 to, Vec3 ahead) {
    CameraRig rig(level);
    std::size_t worst = 0;
    std::uint64_t saved = 0;
    for (int step = 0; step <= 24; ++step) {
        const Vec3 eye = from + (to - from) * (static_cast<float>(step) / 24);
        const Picture whole = rig.shoot(camera_at(eye, eye + ahead), everything);
        saved += rig.stats.triangles;
        worst = std::max(worst, differing(whole, rig.shoot(camera_at(eye, eye + ahead), no_lod), 1));
        saved -= rig.stats.triangles;
    }
    EXPECT_GT(saved, 0U);
    return worst;
}

TEST(Render, NothingPopsAlongPathsThatGrazeCrossAndLeave) {
    const Level level = level_of(rooms(4), {.leaf_triangles = 16});
    EXPECT_LE(worst_popping(level, {1, 1.5F, 8.2501F}, {30, 1.5F, 8.26F}, {1, -0.05F, 0.01F}), 2U) << "grazing a wall";
    EXPECT_LE(worst_popping(level, {7.5F, 1.4F, 7.8F}, {7.5F, 1.4F, 8.3F}, {0.3F, -0.1F, 1}), 2U)
        << "a wall crossing the near plane";
    EXPECT_LE(worst_popping(level, {13, 1.6F, 13}, {-9, 9, -7}, {1, -0.3F, 0.9F}), 2U) << "leaving the map";
}

TEST(Render, ASlitTwoPixelsWideShowsWhatIsBehindIt) {
    // At 4 m, a pixel of a picture 180 high is 0.0257 m.
    const auto behind_slit = [](float half_width) {
        InputMesh targets{.material = {.name = "target", .base_color = {0, 1, 0, 1}, .unlit = true}};
        for (int k = -200; k < 200; ++k)
            add_quad(targets, {static_cast<float>(k) / 20, 0, -6}, {0.025F, 0, 0}, {0, 0.5F, 0});
        return level_of({quad({-10 - half_width, 0, 0}, {10, 0, 0}, {0, 10, 0}),
                         quad({10 + half_width, 0, 0}, {10, 0, 0}, {0, 10, 0}), targets},
                        {.leaf_triangles = 2});
    };
    EXPECT_EQ(worst_popping(behind_slit(0.0257F), {-2, 0, 4}, {2, 0.3F, 4}, {0, 0, -1}), 0U);
    EXPECT_GT(std::ranges::count(CameraRig(behind_slit(0.0257F)).shoot(camera_at({0, 0, 4}, {})), Rgb8{0, 255, 0}), 20);
    CameraRig shut(behind_slit(0));
    shut.shoot(camera_at({0, 0, 4}, {}));
    EXPECT_LT(shut.stats.triangles, 20U);
}

TEST(Render, FivePanesBlendAsTheEquationPredictsFromBothSides) {
    const std::array<Vec4, 5> colors{
        {{1, 0, 0, 0.5F}, {0, 1, 0, 0.3F}, {0, 0, 1, 0.6F}, {1, 1, 0, 0.4F}, {0, 1, 1, 0.5F}}};
    Meshes panes;
    // Out of order and of different sizes, so that neither the file's order nor their centres sort them.
    for (const int k : {3, 0, 4, 1, 2}) {
        const auto size = static_cast<float>(1 + k % 2 * 20);
        panes.push_back(quad({size - 1, 0, static_cast<float>(k) / 10}, {size, 0, 0}, {0, 1, 0},
                             {std::to_string(k), colors[k], {}, 0, 1, 1, AlphaMode::blend, 0.5F, true, true}));
    }
    for (const std::uint32_t leaf_triangles : {1U, 64U}) {
        CameraRig rig(level_of(panes, {.leaf_triangles = leaf_triangles}));
        for (const float side : {1.0F, -1.0F}) {
            Vec3 color{1, 0, 1};
            for (std::size_t k = 0; k < 5; ++k) {
                const Vec4 pane = colors[side > 0 ? k : 4 - k];
                color = pane.xyz() * pane.w + color * (1 - pane.w);
            }
            const Rgba8 predicted = encode_color({color.x, color.y, color.z, 1});
            const auto middle = [&](const CullOptions& options) {
                return Picture{rig.shoot(camera_at({0.3F, 0, 5 * side}, {}), options)[90 * 320 + 160]};
            };
            EXPECT_EQ(differing(middle({}), {{predicted[0], predicted[1], predicted[2]}}, 2), 0U);
            EXPECT_EQ(differing(middle({.sort_blended = false}), {{predicted[0], predicted[1], predicted[2]}}, 2), 1U);
        }
    }
}

TEST(Render, RegroupingBlendedPiecesChangesNoPixel) {
    Random random(2);
    Meshes panes;
    for (int k = 0; k < 300; ++k) {
        const Material glass{.name = std::to_string(k % 3),
                             .base_color = {k % 3 == 0 ? 1.0F : 0, k % 3 == 1 ? 1.0F : 0, 0, 0.5F},
                             .alpha = AlphaMode::blend,
                             .unlit = true};
        panes.push_back(quad({random.between(-40, 40), random.between(-1, 1), random.between(-9, 9)}, {0.5F, 0, 0},
                             {0, 0.5F, 0}, glass));
    }
    CameraRig rig(level_of(panes));
    const Camera camera = camera_at({0, 0, 55}, {});
    const Picture regrouped = rig.shoot(camera);
    EXPECT_LT(rig.stats.draw_calls, 120U);

    // One draw a pane, strictly far to near.
    View view(rig.stage->level);
    view.cull(camera);
    std::vector<RenderItem> items;
    const Instance in_place;
    for (const Draw& draw : view.draws()) {
        for (const Batch& batch : draw.batches)
            items.push_back({&view.level(), draw.material, {&batch, 1}, {&in_place, 1}, Pass::statics, true});
    }
    std::ranges::sort(items, {},
                      [](const RenderItem& item) { return item.level->triangle(item.batches[0], 0)[0].position.z; });
    expect_none(rig.stage->canvas.begin(camera.width, camera.height, magenta));
    EXPECT_EQ(expect(Renderer().draw(items, {}, camera)).draw_calls, 300U);
    EXPECT_EQ(differing(regrouped, rig.stage->canvas.pixels()), 0U);
}

TEST(Render, AGlassBoxShowsItsFarSideThroughItsNearSide) {
    InputMesh box{
        .material = {.base_color = {1, 1, 1, 0.8F}, .alpha = AlphaMode::blend, .two_sided = true, .unlit = true}};
    add_box(box, {{-1, -1, -1}, {1, 1, 1}});
    for (Vertex& vertex : box.vertices) vertex.color = vertex.position.z > 0 ? Vec4{0, 1, 0, 1} : Vec4{0, 0, 0, 1};
    CameraRig rig(level_of({box}));
    EXPECT_NEAR(rig.shoot(camera_at({0, 0, 5}, {}))[90 * 320 + 160][1], encode_color({0, 0.8F, 0, 1})[1], 2);
    EXPECT_NEAR(rig.shoot(camera_at({0, 0, -5}, {}))[90 * 320 + 160][1], encode_color({0, 0.16F, 0, 1})[1], 2);
}

TEST(Render, AnUnlitTextureComesOutAsItWentInAndTheRightWayUp) {
    const Scratch scratch;
    scratch.write_png("a.png", {40, 128, 220, 255}, 8, {{250, 10, 90, 255}});
    const Picture picture =
        CameraRig(scratch.run_script("add(quad { size = 2, material = material { texture = 'a.png', unlit = true } })"))
            .shoot(camera_at({0, 0, 2}, {}));
    EXPECT_EQ(differing({picture[50 * 320 + 120], picture[130 * 320 + 120], picture[50 * 320 + 200]},
                        {{250, 10, 90}, {40, 128, 220}, {40, 128, 220}}, 1),
              0U);
}

TEST(Render, ANodeLooksTheSameStaticOrInstancedOrMirrored) {
    const Scratch scratch;
    const auto shoot = [&](const std::string& moves) {
        CameraRig rig(scratch.run_script("for k = 0, 99 do add(box { dynamic = " + moves +
                                         ", position = { k % 10 - 4.5, k // 10 - 4.5, 0 }, rotation = { k, 2 * k, 0 }, "
                                         "scale = { k % 2 - 0.5, 0.3, 0.6 } }) end"));
        Picture picture = rig.shoot(camera_at({0, 0, 11}, {}), no_lod);
        EXPECT_LE(rig.stats.draw_calls, 2U);
        return picture;
    };
    EXPECT_LT(differing(shoot("true"), shoot("false"), 3), 20U);
}

TEST(Render, OneMaterialIsOneCallAcrossVertexBuffers) {
    View view(level_of(rooms(3), {.max_vertices = 300}));
    CameraRig rig(view.level());
    rig.shoot(camera_at({}, {1, 0, 0}));
    view.cull(camera_at({12, 60, 13}, {12, 0, 12}), {.occlusion = false, .lod = false});
    const FrameStats stats = expect(Renderer().draw_material(view, 2));
    EXPECT_EQ(stats.draw_calls, 1U);
    EXPECT_GT(stats.batches, 3U);
    EXPECT_EQ(expect(Renderer().draw(view)).draw_calls, 3U);
    EXPECT_EQ(glGetError(), GLenum{GL_NO_ERROR});
}

TEST(Streaming, ABudgetGivesTheSamePicturesAndIsKept) {
    const Level level = level_of(rooms(12), {.max_vertices = 500});
    CameraRig whole(level);
    whole.shoot(camera_at({}, {1, 0, 0}));
    const std::uint64_t size = whole.stats.resident_bytes;
    CameraRig streamed(level, {.budget = size / 4, .prefetch_distance = 6});
    std::uint64_t uploaded = 0;
    for (int step = 0; step < 48; ++step) {
        const Vec3 eye{static_cast<float>(step % 12) * 8 + 4, 1.5F, static_cast<float>(step) * 2 + 1};
        const Camera camera = camera_at(eye, eye + Vec3{-1, -0.1F, -0.6F});
        ASSERT_EQ(differing(whole.shoot(camera), streamed.shoot(camera)), 0U);
        EXPECT_LE(streamed.stats.resident_bytes, size / 4);
        EXPECT_FALSE(streamed.stats.over_budget);
        EXPECT_EQ(whole.stats.uploaded_bytes, 0U);
        uploaded += streamed.stats.uploaded_bytes;
    }
    EXPECT_GT(uploaded, size / 2);

    const Camera above = camera_at({48, 150, 49}, {48, 0, 48});
    EXPECT_EQ(differing(whole.shoot(above, everything), streamed.shoot(above, everything)), 0U);
    EXPECT_TRUE(streamed.stats.over_budget);
}

// A strip of smooth ground along z, of square cells that are 2 m wide.
InputMesh rolling_strip(int columns, float lift, Material material) {
    InputMesh strip{.material = std::move(material)};
    const auto corner = [&](int column, int row) {
        const auto x = static_cast<float>(2 * column - columns);
        const auto z = static_cast<float>(2 * row - 48);
        return Vec3{x, 2.5F * std::cos(x / 17) * std::sin(z / 14) + 0.6F * std::sin((x - z) / 6) + lift, z};
    };
    for (int row = 0; row < 48; ++row) {
        for (int column = 0; column < columns; ++column) {
            add_triangle(strip, corner(column, row), corner(column, row + 1), corner(column + 1, row + 1));
            add_triangle(strip, corner(column, row), corner(column + 1, row + 1), corner(column + 1, row));
        }
    }
    return strip;
}

TEST(Render, SimplifiedGroundDoesNotShowThroughARoadJustAboveIt) {
    constexpr Rgb8 red{255, 0, 0};
    constexpr Rgb8 green{0, 255, 0};
    CameraRig rig(level_of({rolling_strip(48, 0, {.name = "ground", .base_color = {0, 1, 0, 1}, .unlit = true}),
                            rolling_strip(4, 0.02F, {.name = "road", .base_color = {1, 0, 0, 1}, .unlit = true})}));
    for (const Vec3 eye : {Vec3{25, 40, 95}, Vec3{-40, 90, 120}, Vec3{10, 170, -150}}) {
        // The near plane is distant, so that the depth buffer is precise enough to tell the road from the ground.
        const Camera camera =
            CameraSettings{.width = 640, .height = 360, .near_distance = 20}.camera({DVec3(eye), {}}, {});
        const Picture full = rig.shoot(camera, no_lod);
        const std::uint64_t full_triangles = rig.stats.triangles;
        const Picture simplified = rig.shoot(camera);
        std::size_t road = 0;
        std::size_t buried = 0;
        for (std::size_t at = 0; at < full.size(); ++at) {
            if (full[at] != red) continue;
            ++road;
            if (simplified[at] == green) ++buried;
        }
        EXPECT_LT(rig.stats.triangles * 2, full_triangles) << eye.y;
        EXPECT_GT(road, 500U) << eye.y;
        EXPECT_LE(buried * 100, road) << eye.y;
    }
}

// Rounds each pixel to the nearest corner of the colour cube, whatever its brightness. A card is flat, so it is not
// shaded as the mesh is.
Picture hues_without_shading(Picture picture) {
    for (Rgb8& pixel : picture) {
        const int brightest = std::ranges::max(pixel);
        for (std::uint8_t& channel : pixel) channel = 3 * channel > 2 * brightest ? 255 : 0;
    }
    return picture;
}

TEST(Impostors, LookLikeTheMeshThatTheyStandFor) {
    // A tower with a roof, an arm and a foot, which has another outline and other colours from every side.
    InputMesh statue{.name = "statue", .material = paint("statue")};
    const auto add_block = [&](const Box& box, Vec4 color) {
        const std::size_t first = statue.vertices.size();
        add_box(statue, box);
        for (Vertex& vertex : std::span(statue.vertices).subspan(first)) vertex.color = color;
    };
    add_block({{-1, -1, -1}, {0, 1, 0}}, {1, 0, 0, 1});
    add_block({{-1, 1, -1}, {0, 1.2F, 0}}, {1, 1, 0, 1});
    add_block({{0, 0.2F, -1}, {1, 0.9F, -0.2F}}, {0, 1, 0, 1});
    add_block({{-0.9F, -1, 0}, {0.4F, -0.3F, 1}}, {0, 0, 1, 1});
    CameraRig rig(level_of({statue}, {.impostors = {"statue"}}));

    // The camera is far away, as it is when a card is used. The large error makes the card large enough to compare.
    std::vector<Picture> meshes;
    std::vector<Picture> cards;
    for (const DVec3 toward : {DVec3{0.05, 0.05, 1},
                               {1, 0, 1},
                               {1, 0, 0},
                               {1, 0, -1},
                               {0, 0, -1},
                               {-1, 0, -1},
                               {-1, 0, 0},
                               {-1, 0, 1},
                               {0, 1, 1},
                               {-1, 1, -0.22},
                               {0, 1, 0.01}}) {
        const Camera camera =
            CameraSettings{.fov_degrees = 2, .width = 64, .height = 64}.camera({normalize(toward) * 100.0, {}}, {});
        meshes.push_back(hues_without_shading(rig.shoot(camera, no_lod)));
        cards.push_back(hues_without_shading(rig.shoot(camera, {.lod_error = 4})));
        EXPECT_EQ(rig.stats.triangles, 2U);
    }
    for (std::size_t view = 0; view < meshes.size(); ++view) {
        const std::size_t covered = meshes[view].size() - background_in(meshes[view]);
        ASSERT_GT(covered, 800U) << view;
        // The cards of all the other views show that the comparison can fail.
        for (std::size_t card = 0; card < cards.size(); ++card) {
            const std::size_t pixels = differing(meshes[view], cards[card]);
            EXPECT_EQ(pixels < covered / 5, card == view) << "view " << view << ", card " << card << ": " << pixels;
        }
    }
}

}  // namespace
}  // namespace leafbin::test
