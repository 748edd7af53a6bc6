// Tests of what the baker does beyond getting the mean right: its qualities, its denoiser, its seams and its pages.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <set>
#include <utility>
#include <vector>

#include "cli/inspect/lightmaps.h"
#include "compiler/flatten/stage.h"
#include "compiler/import/stage.h"
#include "compiler/light/stage.h"
#include "compiler/pack/stage.h"
#include "compiler/surface/stage.h"
#include "compiler/textures/stage.h"
#include "compiler/tree/stage.h"
#include "compiler/write/stage.h"
#include "runtime/level/light_formats.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

constexpr Vec3 floor_normal{0, 1, 0};

// Black surfaces reflect nothing, so the light on them can be worked out exactly.
Material soot() {
    return paint("soot", {0, 0, 0, 1});
}

float lux_on_floor(const Level& level, Vec3 point) {
    return luminance(lightmap_irradiance(level, point, floor_normal).value());
}

// A floor of 2 m by 2 m under an even sky, part of which is hidden by a square roof. Only gather rays find the sky, so
// the estimate is noisy, while the true light changes smoothly.
struct RoofedFloor {
    static constexpr float sky_radiance = 100;
    static constexpr float roof_height = 2;
    static constexpr float roof_reach = 2;
    static constexpr float texel_size = 0.125F;
    static constexpr int texels_across = 16;

    // The form factor from a point to a parallel rectangle that has one corner straight above it. It is odd in both
    // sides.
    static double corner_form_factor(double side_x, double side_z) {
        const double x = side_x / roof_height;
        const double z = side_z / roof_height;
        const auto term = [](double a, double b) { return a / std::hypot(1, a) * std::atan(b / std::hypot(1, a)); };
        return (term(x, z) + term(z, x)) / (2 * std::numbers::pi);
    }

    static double true_lux(Vec3 point) {
        double hidden = 0;
        for (const float side_x : {roof_reach - point.x, roof_reach + point.x}) {
            for (const float side_z : {roof_reach - point.z, roof_reach + point.z})
                hidden += corner_form_factor(side_x, side_z);
        }
        return std::numbers::pi * sky_radiance * (1 - hidden);
    }

    // The root mean square of the relative error, at the centres of the floor's inner texels.
    static double error_at(BakeQuality quality) {
        const Level level = level_of(
            {quad({}, {1, 0, 0}, {0, 0, -1}, soot()),
             quad({0, roof_height, 0}, {roof_reach, 0, 0}, {0, 0, roof_reach}, soot())},
            {.bake = true, .texel_size = texel_size, .bake_quality = quality, .sky = Vec3{1, 1, 1} * sky_radiance});
        double squares = 0;
        for (int row = 1; row < texels_across; ++row) {
            for (int column = 1; column < texels_across; ++column) {
                const Vec3 point{static_cast<float>(column) * texel_size - 1, 0,
                                 static_cast<float>(row) * texel_size - 1};
                squares += std::pow(lux_on_floor(level, point) / true_lux(point) - 1, 2);
            }
        }
        return std::sqrt(squares) / (texels_across - 1);
    }
};

TEST(LightQuality, FinalIsCloserToTheTruthThanADraft) {
    const double draft = RoofedFloor::error_at(BakeQuality::draft);
    const double final = RoofedFloor::error_at(BakeQuality::final);
    EXPECT_LT(final, 0.015);
    EXPECT_LT(final, draft / 2);
}

TEST(LightQuality, TheDenoiserRemovesMostOfTheNoiseFromSmoothLight) {
    // Unfiltered, a draft's eight rays for each texel leave an error of about 17%.
    EXPECT_LT(RoofedFloor::error_at(BakeQuality::draft), 0.06);
}

TEST(LightSeams, BothSidesOfASeamAgree) {
    // Two floors meet along x = 0. One is two-sided, so they are separate charts, and their lengths differ, so their
    // texels do not line up. The light of a low lamp is steep at the seam, and each chart samples it from its own side,
    // so without stitching they differ by up to 28%.
    const Level level = Scratch().run_script(R"(
        local function floor(x, length, two_sided)
            add(quad { size = { 2, length }, position = { x, 0, 0 }, rotation = { -90, 0, 0 },
                       material = material { color = { 0, 0, 0 }, two_sided = two_sided } })
        end
        floor(-1, 4, false)
        floor(1, 3.5, true)
        add(light { position = { 0.6, 0.8, 0.1 }, intensity = 100 }))",
                                             {.bake = true, .texel_size = 0.25F, .sky = Vec3{}});
    std::set<std::pair<float, float>> places_of_one_point;
    for (const Vertex& vertex : vertices_of(level)) {
        if (length(vertex.position - Vec3{0, 0, 1.75F}) < 1e-3F)
            places_of_one_point.emplace(vertex.lightmap.x, vertex.lightmap.y);
    }
    ASSERT_EQ(places_of_one_point.size(), 2U) << "the floors must be separate charts";

    constexpr float beside = 1e-4F;
    for (int step = -15; step <= 15; ++step) {
        const float z = 0.1F * static_cast<float>(step);
        const float left = lux_on_floor(level, {-beside, 0, z});
        const float right = lux_on_floor(level, {beside, 0, z});
        EXPECT_NEAR(left / right, 1, 0.03) << z;
        // They must agree on the right value.
        const float expected = 100 * 0.8F / std::pow(length(Vec3{0.6F, 0.8F, 0.1F - z}), 3.0F);
        EXPECT_NEAR(left / expected, 1, 0.1) << z;
    }
}

// Runs the stages that a plain scene needs, with lightmaps of at most `max_page_side` texels a side.
std::vector<std::byte> bytes_with_pages_of(std::uint32_t max_page_side, const Path& scene,
                                           const CompileOptions& options) {
    const CompileEvents events;
    Context context(options, events);
    Assets assets;
    const Model model = import_inputs({{scene}}, assets, context);
    LevelDraft draft = flatten(model, assets, {}, context);
    for (const auto step : {decode_textures, mend_surfaces, seal_instances, build_tree, weld_vertices})
        step(draft, context);
    light_surfaces_in_pages(draft, context, max_page_side);
    pack_triangles(draft, context);
    return write_level(std::move(draft), context);
}

TEST(LightPages, LightIsRightOnEveryPage) {
    // Twelve tiles lie in a row, and every other one is an instance. Each is at a different distance from the lamp, so
    // a tile that read the texels of another would be wrong.
    constexpr int tiles = 12;
    const Scratch scratch;
    const Path script = scratch.write("tiles.lua", R"(
        local black = material { color = { 0, 0, 0 } }
        for k = 0, 11 do
            add(quad { name = k % 2 == 0 and 'merged' or 'instance', size = 1, position = { 1.5 * k, 0, 0 },
                       rotation = { -90, 0, 0 }, material = black })
        end
        add(light { position = { -2, 6, 0 }, intensity = 100 }))");
    const CompileOptions options{
        .lod = false, .hideable = {"instance"}, .bake = true, .texel_size = 0.125F, .sky = Vec3{}};
    ASSERT_EQ(bytes_with_pages_of(max_lightmap_size, script, options), bytes_of({{script}}, options))
        << "the stages above must do what the compiler does";

    // A tile takes 9 by 9 texels, so four fit in a page.
    const Result<Level> level = Level::adopt(bytes_with_pages_of(20, script, options));
    ASSERT_TRUE(level);
    EXPECT_EQ(faults_of(*level), "");
    ASSERT_EQ(level->lightmaps().size(), 3U);
    std::set<float> pages_of_merged;
    for (const Vertex& vertex : vertices_of(*level)) pages_of_merged.insert(vertex.lightmap.z);
    std::set<float> pages_of_instances;
    for (const Vec3 offset : level->lightmap_offsets()) pages_of_instances.insert(offset.z);
    EXPECT_THAT(pages_of_merged, testing::ElementsAre(0, 1));
    EXPECT_THAT(pages_of_instances, testing::ElementsAre(1, 2));

    for (int tile = 0; tile < tiles; ++tile) {
        for (const Vec3 within : {Vec3{}, Vec3{-0.49F, 0, -0.49F}, Vec3{0.49F, 0, 0.49F}}) {
            const Vec3 point = Vec3{1.5F * static_cast<float>(tile), 0, 0} + within;
            const float expected = 100 * 6 / std::pow(length(Vec3{-2, 6, 0} - point), 3.0F);
            EXPECT_NEAR(lux_on_floor(*level, point) / expected, 1, 0.02) << "tile " << tile;
        }
    }
}

}  // namespace
}  // namespace leafbin::test
