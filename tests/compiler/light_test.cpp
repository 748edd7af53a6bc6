// Bakes whose right answers can be worked out on paper.
#include "leafbin/light.h"

#include <gmock/gmock.h>

#include <numbers>
#include <set>

#include "cli/inspect/lightmaps.h"
#include "runtime/level/light_formats.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

constexpr float pi = std::numbers::pi_v<float>;
constexpr Vec3 up{0, 1, 0};
const CompileOptions in_the_dark{.bake = true, .texel_size = 0.1F, .sky = Vec3{}};
const CompileOptions at_noon{.bake = true, .texel_size = 0.1F, .sun = Vec4{0, -1, 0, 1000}};
const std::string black_floor = R"(local black = material { color = { 0, 0, 0 } }
    add(quad { size = 8, rotation = { -90, 0, 0 }, material = black }))";

float lux_at(const Level& level, Vec3 point, Vec3 normal = up) {
    return luminance(lightmap_irradiance(level, point, normal).value());
}

// Six slabs around a space of 4 m by 4 m by 4 m.
InputMesh sealed_room(float thickness, const Material& material, float gap_in_roof = 0) {
    InputMesh room{.material = material};
    const float outer = 2 + thickness;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        for (const float side : {-1.0F, 1.0F}) {
            Box slab = Box{{}, {}}.grown(outer);
            slab.min[axis] = std::min(2 * side, outer * side);
            slab.max[axis] = std::max(2 * side, outer * side);
            if (axis == 1 && side > 0) slab.max.x -= gap_in_roof;
            add_box(room, slab);
        }
    }
    return room;
}

// Calls visit(point, normal) all over the inside of that room, up to a millimetre from its edges and corners.
void for_points_inside(const std::function<void(Vec3, Vec3)>& visit) {
    for (std::size_t face = 0; face < 6; ++face) {
        Vec3 normal;
        normal[face / 2] = face % 2 == 0 ? 1 : -1;
        for (const float u : {-1.999F, -1.96F, -0.7F, 1.1F, 1.93F, 1.999F}) {
            for (const float v : {-1.999F, -1.9F, 0.3F, 1.97F, 1.999F}) {
                Vec3 point = normal * -2;
                point[(face / 2 + 1) % 3] = u;
                point[(face / 2 + 2) % 3] = v;
                visit(point, normal);
            }
        }
    }
}

TEST(Light, AFurnaceAddsUpAllItsBounces) {
    for (const float albedo : {0.0F, 0.5F, 0.8F}) {
        const Material glowing{.base_color = {albedo, albedo, albedo, 1}, .emissive = {10, 10, 10}};
        const Level level = level_of({sealed_room(0.2F, glowing)}, {.bake = true, .texel_size = 0.2F});
        const float expected = pi * 10 / (1 - albedo);
        double sum = 0;
        double count = 0;
        for_points_inside([&](Vec3 point, Vec3 normal) {
            const float lux = lux_at(level, point, normal);
            EXPECT_NEAR(lux / expected, 1, 0.12) << albedo << " at " << point.x << " " << point.y << " " << point.z;
            sum += lux;
            ++count;
        });
        EXPECT_NEAR(sum / count / expected, 1, 0.03) << albedo;
        EXPECT_NEAR(luminance(light_at(level, {0.3F, 0.2F, -1}).irradiance(up)) / expected, 1, 0.05) << albedo;
    }
}

TEST(Light, ALampOverAPlaneFollowsTheInverseSquareAndCosineLaws) {
    const Level level =
        Scratch().run_script(black_floor + "add(light { position = { 0, 2, 0 }, intensity = 100 })", in_the_dark);
    for (const float x : {0.0F, 0.77F, 2.0F, 3.6F})
        EXPECT_NEAR(lux_at(level, {x, 0, 0}) / (200 / std::pow(4 + x * x, 1.5F)), 1, 0.01) << x;
    EXPECT_NEAR(luminance(light_at(level, {0, 1, 0}).irradiance(up)), 100, 2);
    EXPECT_FALSE(lightmap_irradiance(level, {0, 1, 0}, up));
    EXPECT_TRUE(level.nodes()[0].light.is_baked);
}

TEST(Light, ASpotLightsItsConeAndAMovingLampIsLeftOut) {
    const Level level = Scratch().run_script(black_floor + R"(
        add(light { type = 'spot', position = { 0, 2, 0 }, target = { 0, 0, 0 }, intensity = 100, inner_angle = 20, outer_angle = 30 })
        add(light { position = { 3, 1, 0 }, intensity = 100, dynamic = true }))",
                                             in_the_dark);
    EXPECT_NEAR(lux_at(level, {}), 25, 0.5);
    EXPECT_EQ(lux_at(level, {3, 0, 0}), 0);
    EXPECT_FALSE(level.nodes()[1].light.is_baked);
}

TEST(Light, ALampInsideItsOwnBulbIsWarnedOf) {
    const Scratch scratch;
    const auto warnings = [&](const std::string& place) {
        const std::string script = "add(sphere { radius = 0.1 }, light { name = 'lamp', position = " + place + " })";
        return warnings_from(scratch.write("bulb.lua", script), in_the_dark);
    };
    EXPECT_THAT(warnings("{ 0, 0, 0 }"), HasSubstr("\"lamp\""));
    EXPECT_EQ(warnings("{ 0, 0.2, 0 }"), "");
}

TEST(Light, ARoomWithThinWallsStaysBlackUnderTheSun) {
    const auto brightest = [](float gap_in_roof, float texel_size) {
        const Level level = level_of(
            {sealed_room(0.05F, paint("wall", {0.8F, 0.8F, 0.8F, 1}), gap_in_roof),
             quad({0, -2.05F, 0}, {5, 0, 0}, {0, 0, -5})},
            {.bake = true, .texel_size = texel_size, .sky = Vec3{1, 1, 1} * 3000, .sun = Vec4{0.5F, -1, 0.3F, 1e5F}});
        EXPECT_GT(lux_at(level, {0, 2.05F, 0}), 9e4F);
        float on_walls = 0;
        float in_air = 0;
        for_points_inside([&](Vec3 point, Vec3 normal) {
            const std::optional<Vec3> lux = lightmap_irradiance(level, point, normal);
            const bool is_in_gap = normal == -up && point.x > 2.05F - gap_in_roof;
            EXPECT_EQ(lux.has_value(), !is_in_gap) << point.x << " " << point.y << " " << point.z;
            if (lux) on_walls = std::max(on_walls, largest(*lux));
            in_air = std::max(in_air, light_at(level, point + normal * 0.02F).irradiance(-normal).x);
        });
        return std::pair(on_walls, in_air);
    };
    for (const float texel_size : {0.13F, 0.4F}) EXPECT_EQ(brightest(0, texel_size), std::pair(0.0F, 0.0F));
    EXPECT_THAT(brightest(0.3F, 0.4F), testing::Pair(testing::Gt(100), testing::Gt(100)));
}

TEST(Light, AShadowRunsStraightAcrossSlivers) {
    InputMesh strips{.material = paint("strips", {0, 0, 0, 1})};
    add_quad(strips, {0, 0, 0}, {0.06F, 0, 0}, {0, 0, -4});
    add_quad(strips, {0, 1, -4}, {2, 0, 0}, {0, 0, -4});
    const Level level = level_of({strips}, at_noon);
    for (const float x : {-0.059F, 0.0F, 0.059F}) {
        EXPECT_LT(lux_at(level, {x, 0, -0.25F}), 10) << x;
        EXPECT_GT(lux_at(level, {x, 0, 0.25F}), 990) << x;
    }
}

TEST(Light, BouncesTakeTheColourOfTheirSurface) {
    const Level level = level_of({quad({}, {20, 0, 0}, {0, 0, -20}, paint("red", {0.8F, 0, 0, 1})),
                                  quad({0, 1, 0}, {0.2F, 0, 0}, {0, 0.2F, 0}, paint("card", {0, 0, 0, 1}))},
                                 {.bake = true, .texel_size = 0.5F, .sun = Vec4{0, -1, 0, 1000}});
    // The ground fills nearly half of what the card faces.
    const Vec3 lux = lightmap_irradiance(level, {0, 1, 0}, {0, 0, 1}).value();
    EXPECT_NEAR(lux.x, 380, 40);
    EXPECT_LT(lux.y, 5);
}

TEST(Light, GlassDimsTheSunAndCutOutsLetItThroughTheirHoles) {
    const Scratch scratch;
    scratch.write_png("leaf.png", {0, 0, 0, 255}, 64, {{0, 0, 0, 0}});
    const Level level = scratch.run_script(black_floor + R"(
        local function roof(x, m) add(quad { size = 2, position = { x, 1, 0 }, rotation = { -90, 0, 0 }, material = m }) end
        roof(-2, material { color = { 0, 0, 0, 0.25 } })
        roof(2, material { texture = 'leaf.png', alpha = 'mask' }))",
                                           at_noon);
    EXPECT_NEAR(lux_at(level, {-2, 0, 0}), 750, 10);
    EXPECT_NEAR(lux_at(level, {1.5F, 0, -0.5F}), 1000, 10);
    EXPECT_LT(lux_at(level, {2.5F, 0, 0.5F}), 1);
}

TEST(Light, TheSkyIsAColourOrAPanoramaAndADarkSceneGetsADay) {
    const Scratch scratch;
    EXPECT_NEAR(lux_at(scratch.run_script(black_floor, {.bake = true, .sky = Vec3{100, 100, 100}}), {}), 100 * pi, 2);
    // The upper row is a radiance of 4, and the lower one is black.
    const Path panorama = scratch.write(
        "sky.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 1\n\x80\x80\x80\x83" + std::string(4, '\0'));
    EXPECT_NEAR(lux_at(scratch.run_script(black_floor, {.bake = true, .sky_image = panorama}), {}), 4 * pi, 0.1);
    EXPECT_GT(lux_at(scratch.run_script(black_floor, {.bake = true}), {}), 10'000);
    EXPECT_THAT(error_from(scratch / "script.lua", {.bake = true, .sky_image = scratch / "script.lua"}),
                HasSubstr("script.lua: it is damaged"));
}

const std::string balls_under_a_roof = black_floor + R"(
    for k = 1, 60 do add(sphere { segments = 24, radius = 0.2, position = { k % 8 - 3.5, 0.5, k // 8 - 3.5 }, material = black }) end
    add(box { size = { 4, 0.1, 8 }, position = { -2, 2, 0 }, material = black }))";

TEST(Light, InstancesShareAMeshAndNotItsLight) {
    CompileOptions options = at_noon;
    options.instancing = true;
    const Level level = Scratch().run_script(balls_under_a_roof, options);
    EXPECT_EQ(std::tuple(level.instances().size(), level.lightmap_offsets().size(), level.meshes().size()),
              std::tuple(60U, 60U, 1U));
    EXPECT_GT(lux_at(level, {2.5F, 0.7F, 0.5F}), 900);
    EXPECT_LT(lux_at(level, {-2.5F, 0.7F, 0.5F}), 1);
}

TEST(Light, TheBytesDoNotDependOnThreads) {
    const Scratch scratch;
    const Path script = scratch.write("balls.lua", balls_under_a_roof + "add(light { position = { -2, 1, 0 } })");
    const auto baked = [&](std::uint32_t threads, float lux) {
        return bytes_of({{script}},
                        {.threads = threads, .bake = true, .texel_size = 0.15F, .sun = Vec4{1, -1, 0, lux}});
    };
    EXPECT_EQ(baked(1, 9), baked(3, 9));
    EXPECT_NE(baked(1, 9), baked(1, 8));
}

TEST(Light, ProgressRisesToTheEndAndAHugeBakeIsRefused) {
    std::vector<float> shares;
    ASSERT_TRUE(compile({.meshes = rooms(1)}, {.bake = true, .texel_size = 0.5F},
                        {.on_progress = [&](float share) { shares.push_back(share); }}));
    EXPECT_TRUE(shares.size() > 5 && std::ranges::is_sorted(shares) && shares.back() > 0.9F);
    const Result<CompiledLevel> huge = compile({.meshes = rooms(1)}, {.bake = true, .texel_size = 1e-4F});
    ASSERT_FALSE(huge);
    EXPECT_THAT(huge.error().message, HasSubstr("use --texel-size 0."));
}

TEST(Light, ARoofShadesProbesHoweverManyPanesAreBelowIt) {
    const auto lux_under_panes = [](bool has_roof) {
        Material glass = paint("glass", {1, 1, 1, 0.02F});
        glass.alpha = AlphaMode::blend;
        Meshes meshes{quad({}, {2, 0, 0}, {0, 0, -2}, paint("floor", {0, 0, 0, 1}))};
        for (int pane = 0; pane < 8; ++pane)
            meshes.push_back(quad(up * (2 + static_cast<float>(pane) / 10), {2, 0, 0}, {0, 0, -2}, glass));
        if (has_roof) meshes.push_back(quad(up * 3, {2, 0, 0}, {0, 0, -2}));
        const Level level =
            level_of(meshes, {.bake = true, .texel_size = 1, .sky = Vec3{}, .sun = Vec4{0, -1, 0, 1000}});
        return luminance(light_at(level, {0.1F, 1, 0.2F}).irradiance(up));
    };
    EXPECT_GT(lux_under_panes(false), 700);
    EXPECT_LT(lux_under_panes(true), 20);
}

TEST(Unwrapping, KeepsAnArtistsIslandsUnlessTheyOverlapAndNeverTouchesTextureCoordinates) {
    const auto places = [](float second_face_end) {
        InputMesh strip{.indices = {0, 2, 3, 0, 3, 1, 2, 4, 5, 2, 5, 3}, .material = paint("strip")};
        for (const auto& [position, u] :
             {std::pair{Vec3{-2, 0, 0}, 0.1F}, {{0, 0, 0}, 0.5F}, {{0, 0, -2}, second_face_end}}) {
            for (const float y : {0.0F, 2.0F})
                strip.vertices.push_back({.position = position + up * y, .uv0 = {u * 7, y}, .uv1 = {u, 0.1F + y / 5}});
        }
        const Level level = level_of({strip}, {.lightmap_uvs = true, .texel_size = 0.1F});
        EXPECT_TRUE(level.lightmaps()[0].irradiance.empty() && level.exposure() == 0);
        std::set<std::pair<float, float>> distinct;
        for (const Vertex& vertex : vertices_of(level)) {
            EXPECT_EQ(vertex.uv0, (Vec2{vertex.uv1.x * 7, vertex.position.y}));
            distinct.emplace(vertex.lightmap.x, vertex.lightmap.y);
        }
        return distinct.size();
    };
    // The artist's one island goes round the corner. Folded over itself, it is replaced by a chart for each face.
    EXPECT_EQ(places(0.9F), 6U);
    EXPECT_EQ(places(0.1F), 8U);
}

}  // namespace
}  // namespace leafbin::test
