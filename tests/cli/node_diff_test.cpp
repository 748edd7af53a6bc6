// What `leafbin diff` says of levels that differ in one setting of one node.
#include <gmock/gmock.h>

#include <array>

#include "cli/inspect/diff.h"
#include "tests/support/brushes.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

std::string differences_between(const Level& before, const Level& after) {
    Findings findings;
    diff_levels(before, after, {}, {}, findings);
    return findings.as_text();
}

TEST(NodeDiff, NamesTheNodeAndTheSettingAndBlamesNothingElse) {
    struct Change {
        /// The start of a call, which either value completes.
        std::string call;
        std::array<std::string, 2> values;
        std::string words;
    };
    const std::string keys = "keys = { { time = 0, scale = 1 }, { time = 3, scale = 2 } }";
    const Scratch scratch;
    for (const Change& change : std::vector<Change>{
             {"light { type = ", {"'point'", "'spot'"}, "light type changed from point to spot"},
             {"quad { dynamic = true, pass = ", {"'scene'", "'terrain'"}, "pass changed from scene to terrain"},
             {"billboard { quad {}, upright = ", {"true", "false"}, "upright changed from true to false"},
             {"keyframed { quad {}, " + keys + ", loop = ", {"true", "false"}, "loop seconds changed from 3 to 0"}}) {
        const auto level_with = [&](const std::string& value) {
            return scratch.run_script("add(box {}, " + change.call + value + ", name = 'it' })");
        };
        // A setting that has its default is not stored, so the size of the file may change too.
        EXPECT_THAT(differences_between(level_with(change.values[0]), level_with(change.values[1])),
                    testing::MatchesRegex("node: \"it\": " + change.words + "\n(file: the size changed[^\n]*\n)?"));
    }
}

TEST(NodeDiff, SaysThatALightIsNoLongerBaked) {
    const Scratch scratch;
    const auto level_with = [&](const std::string& moves) {
        return scratch.run_script(
            "add(quad {}, light { name = 'it', position = { 0, 0, 1 }, dynamic = " + moves + " })",
            {.bake = true, .texel_size = 1, .bake_quality = BakeQuality::draft, .sky = Vec3{1, 1, 1}});
    };
    EXPECT_THAT(differences_between(level_with("false"), level_with("true")),
                testing::HasSubstr("node: \"it\": light baked changed from true to false"));
}

TEST(NodeDiff, SaysThatALightsSoftnessChanged) {
    const Scratch scratch;
    const auto level_with = [&](const std::string& falloff) {
        return level_from(
            scratch.write("a.map", world(room(64)) + entity("light", {{"origin", "0 0 0"}, {"delay", falloff}})));
    };
    EXPECT_THAT(differences_between(level_with("0"), level_with("2")), testing::HasSubstr("light softness changed"));
}

}  // namespace
}  // namespace leafbin::test
