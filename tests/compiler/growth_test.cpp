// Small inputs that could ask for a vast amount of work. These tests count the work or the result, and time nothing.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "cli/inspect/summary.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

// Compiles a script, and counts the levels that the compiler starts on: the script's own, and each nested scene.
class Growth : public testing::Test {
protected:
    Result<CompiledLevel> compiled(const std::string& source) {
        levels_started = 0;
        const auto count = [&](std::string_view stage) { levels_started += stage == "flatten" ? 1 : 0; };
        return compile({{scratch.write("big.lua", source)}}, {.lod = false}, {.on_stage = count});
    }

    std::string refusal(const std::string& source) {
        const Result<CompiledLevel> result = compiled(source);
        return result ? "" : result.error().message;
    }

    // Each storey has `width` scenes, and each of those places every scene of the storey below.
    static std::string storeys_of_scenes(int storeys, int width) {
        return fmt::format("local storeys, width = {}, {}", storeys, width) + R"(
            local below = quad {}
            for storey = 1, storeys do
                local here = {}
                for x = 1, width do here[x] = scene { group { position = { x, 0, storey }, below } } end
                below = here
            end
            add(below))";
    }

    Scratch scratch;
    int levels_started = 0;
};

TEST_F(Growth, MeshesThatMoveCountTowardsTheLimitBeforeAnyIsCopied) {
    const std::string balls = R"(local ball = sphere { segments = 256 }
        for k = 1, 1600 do add(group { dynamic = true, material = material { name = 'm' .. k }, ball }) end)";
    EXPECT_THAT(refusal(balls), AllOf(HasSubstr("big.lua"), HasSubstr("triangles, past the limit")));
    EXPECT_EQ(levels_started, 0);
}

TEST_F(Growth, AScenePlacedTenTimesInEachOfEightOthersIsRefusedBeforeAnyIsCompiled) {
    const auto nested = [](int depth) {
        return fmt::format("local depth = {}", depth) + R"(
            local inner = box {}
            for _ = 1, depth do
                local row = {}
                for k = 1, 10 do row[k] = transform { position = { k, 0, 0 }, inner } end
                inner = scene { row }
            end
            add(inner))";
    };
    EXPECT_THAT(refusal(nested(8)), AllOf(HasSubstr("big.lua"), HasSubstr("nested scenes"), HasSubstr("limit")));
    EXPECT_EQ(levels_started, 0);
    EXPECT_EQ(refusal(nested(2)), "");
    EXPECT_EQ(levels_started, 3);
}

TEST_F(Growth, ANestedSceneIsCompiledOnceHoweverManyPathsLeadToIt) {
    const Result<CompiledLevel> result = compiled(storeys_of_scenes(3, 3));
    ASSERT_TRUE(result);
    EXPECT_EQ(summarise(*Level::borrow(result->bytes)).triangles, 2U * 3 * 3 * 3);
    // Compiling a scene for each path to it would start 1 + 3 + 9 + 27 levels.
    EXPECT_EQ(levels_started, 1 + 3 + 3 + 3);
}

TEST_F(Growth, FewScenesWithMillionsOfPathsAreRefusedBeforeAnyIsCompiled) {
    EXPECT_THAT(refusal(storeys_of_scenes(7, 10)),
                AllOf(HasSubstr("big.lua"), HasSubstr("nested scenes"), HasSubstr("limit")));
    EXPECT_EQ(levels_started, 0);
}

}  // namespace
}  // namespace leafbin::test
