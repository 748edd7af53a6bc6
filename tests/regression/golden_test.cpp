// Our own scenes against their pinned summaries, hashes and pictures. scripts/accept pins a deliberate change.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "cli/inspect/info.h"
#include "compiler/support/image.h"
#include "leafbin/source_objects.h"
#include "level_generated.h"
#include "runtime/level/level_data.h"
#include "tests/support/camera_rig.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

constexpr std::uint32_t width = 320;
constexpr std::uint32_t height = 180;
// Rasterisers differ along edges and in filtering.
constexpr int color_tolerance = 20;
constexpr std::size_t pixel_tolerance = 60;

bool is_accepting() {
    return std::getenv("LEAFBIN_ACCEPT") != nullptr;
}

Picture load_picture(const Path& path) {
    const std::string file = read_file(path);
    Picture picture;
    for (const Rgba8 pixel : decode_image(std::as_bytes(std::span(file))).value_or(Image{}).pixels)
        picture.push_back({pixel[0], pixel[1], pixel[2]});
    return picture;
}

// A wireframe of the same view shows that the comparison can fail.
void expect_picture(const Level& level, const Path& golden, bool may_accept) {
    CameraRig rig(level);
    rig.display = {.background = {24, 28, 40}, .seconds = 1.3};
    const Picture picture = rig.shoot(width, height);
    if (may_accept) expect_none(rig.stage->canvas.save_png(golden));
    EXPECT_LE(differing(picture, load_picture(golden), color_tolerance), pixel_tolerance) << golden;
    rig.display.wireframe = true;
    EXPECT_GT(differing(rig.shoot(width, height), load_picture(golden), color_tolerance), pixel_tolerance);
}

class Golden : public testing::TestWithParam<std::string> {};

TEST_P(Golden, MatchesItsSummaryHashAndPicture) {
    const Level level = level_from(test_data(GetParam() + ".lua"), {.strict = true});
    const std::string name = "golden/" + Path(GetParam()).filename().string();
    const std::string summary =
        info_as_text(level) +
        fmt::format("checksum   {:016x}\n", fb::GetLevel(level.data().file.data())->header()->checksum());
    if (is_accepting()) expect_none(write_file(test_data(name + ".txt"), std::as_bytes(std::span(summary))));
    EXPECT_EQ(summary, read_file(test_data(name + ".txt")));
    EXPECT_EQ(faults_of(level), "");
    expect_picture(level, test_data(name + ".png"), is_accepting());
}

INSTANTIATE_TEST_SUITE_P(Scenes, Golden,
                         testing::Values("demo/cloister", "scenes/robot", "scenes/solar_system", "scenes/town",
                                         "scenes/every_feature"),
                         [](const testing::TestParamInfo<std::string>& scene) {
                             return Path(scene.param).filename().string();
                         });

// Nothing in test_data/frozen may ever change.
TEST(Frozen, ALevelOfEveryFormatVersionOpensWhole) {
    for (std::uint32_t version = 1; version <= format_version; ++version) {
        for (const char* variant : {"", "-compressed"}) {
            const Level level = expect(Level::open(test_data(fmt::format("frozen/v{}{}.lfb", version, variant))));
            const LevelData& data = level.data();
            EXPECT_EQ(data.version, version);
            EXPECT_EQ(faults_of(level), "");
            EXPECT_EQ(!data.instances.empty() && !data.objects.empty(), version >= 2);
            for (const std::size_t count :
                 {data.blend_splits.size(), data.blend_faces.size(), data.detail_areas.size(), data.textures.size(),
                  data.embedded_levels.size(), data.options.size(), data.repair_sites.size(),
                  data.meshes[0].impostors.size(), data.meshes[0].levels.size() - 1}) {
                EXPECT_GT(count, 0U);
            }
            for (int kind = 0; kind <= static_cast<int>(NodeKind::custom); ++kind)
                EXPECT_GT(std::ranges::count(level.nodes(), static_cast<NodeKind>(kind), &NodeDesc::kind), 0) << kind;
            expect_picture(level, test_data(fmt::format("frozen/v{}.png", version)), false);
        }
    }
}

TEST(Frozen, ABakedLevelOfVersion2OpensWhole) {
    for (const char* name : {"frozen/v2-baked.lfb", "frozen/v2-baked-compressed.lfb"}) {
        const Level level = expect(Level::open(test_data(name)));
        const LevelData& data = level.data();
        EXPECT_EQ(faults_of(level), "");
        EXPECT_FALSE(data.probes.empty() || data.lamps.empty() || level.lightmaps().empty());
        EXPECT_EQ(level.lightmap_offsets().size(), 65U);
        EXPECT_EQ(std::ranges::count(level.materials(), false, &Material::is_solid), 1);
        const Material& board = *std::ranges::find(level.materials(), "painted board", &Material::name);
        EXPECT_TRUE(board.occlusion_map.uv_set == 1 && board.occlusion_strength == 0.5F &&
                    board.properties.size() == 1);
        EXPECT_EQ(std::ranges::find(level.nodes(), "alarm", &NodeDesc::name)->volumes.size(), 1U);
        EXPECT_TRUE(std::ranges::any_of(
            level.nodes(), [](const NodeDesc& node) { return node.light.is_baked && node.light.softness > 0; }));
        EXPECT_NE(expect(SourceObjects::read(level)).find("sign"), none);
        // A frozen picture is written once, and is never replaced.
        const Path picture = test_data("frozen/v2-baked.png");
        expect_picture(level, picture, is_accepting() && !std::filesystem::exists(picture));
    }
}

}  // namespace
}  // namespace leafbin::test
