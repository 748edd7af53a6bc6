// Lua scripts: what they build, how their errors read, and the limits of their sandbox.
#include <gmock/gmock.h>

#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Script : public testing::Test {
protected:
    std::string error(const std::string& source) const {
        return error_from(scratch.write("level.lua", "add(box {})\n" + source));
    }

    std::string printed(const std::string& source) const {
        std::string text;
        const Result<CompiledLevel> result = compile({{scratch.write("level.lua", source + "\nadd(box {})")}}, {},
                                                     {.on_print = [&](std::string_view line) { text += line; }});
        return result ? text : result.error().message;
    }

    Scratch scratch;
};

TEST_F(Script, ShapesHaveTheirSizeAndGroupsNest) {
    EXPECT_NEAR(area_of(scratch.run_script("add(box { size = { 1, 2, 3 } })")), 22, 1e-5);
    EXPECT_NEAR(area_of(scratch.run_script("add(quad { size = { 2, 3 } })")), 6, 1e-5);
    const Level ball = scratch.run_script("add(sphere { radius = 1, segments = 128 })");
    EXPECT_NEAR(area_of(ball), 4 * 3.14159, 0.02);
    EXPECT_EQ(open_edges(ball), 0U);
    EXPECT_TRUE(nearest_hit(ball, {{0.1F, 0.2F, 5}, {0, 0, -1}})->front_face);
    EXPECT_EQ(scratch
                  .run_script("add(group { position = { 10, 0, 0 }, rotation = { 0, 90, 0 }, scale = 2, { box { "
                              "position = { 0, 0, 3 } } } })")
                  .bounds(),
              (Box{{15, -1, -1}, {17, 1, 1}}));
}

TEST_F(Script, AModelPlacedAThousandTimesIsImportedOnce) {
    scratch.write("kit/tile.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    scratch.write("kit/kit.lua", "local x = ...\nreturn model { file = 'tile.obj', position = { 2 * x, 0, 0 } }");
    int imports = 0;
    const Result<CompiledLevel> result =
        compile({{scratch.write("level.lua", "for x = 1, 1000 do add(include('kit/kit.lua', x)) end")}}, {},
                {.on_scene = [&](const Path&) { ++imports; }});
    ASSERT_TRUE(result);
    EXPECT_EQ(imports, 1);
    EXPECT_EQ(result->files_read.size(), 3U);
    EXPECT_NEAR(area_of(*Level::borrow(result->bytes)), 500, 1e-3);
}

TEST_F(Script, MarksDecideWhatIsInTheTree) {
    const Level level =
        scratch.run_script(R"(add(group { dynamic = true, quad { name = 'moves' }, quad { static = true, size = 2 } },
                                                  quad { size = 3, collision_only = true }, box { name = 'lake', detail_area = 5 }))");
    EXPECT_NEAR(area_of(level), 4 + 9, 1e-5);
    EXPECT_EQ(level.meshes().size(), 1U);
    EXPECT_EQ(level.detail_areas()[0].name, "lake");
}

TEST_F(Script, ErrorsGiveFileLineAndCause) {
    scratch.write("broken.lua", "\n\nlocal x = = 1");
    scratch.write("fails.lua", "\n\n\nerror('no luck')");
    EXPECT_THAT(error("add(box { colour = { 1, 0, 0 } })"), HasSubstr("level.lua:2: box has no field \"colour\""));
    EXPECT_THAT(error("add(box { size = 'large' })"), HasSubstr("level.lua:2: box: \"size\" should be"));
    EXPECT_THAT(error("add(group { { size = 2 } })"), HasSubstr("level.lua:2: a list of nodes has"));
    EXPECT_THAT(error("add(group { box {}, misspelt, box {} })"), HasSubstr("level.lua:2:"));
    EXPECT_THAT(error("add(model { file = 'gone.glb' })"), HasSubstr("level.lua:2: \"gone.glb\" was not found"));
    EXPECT_THAT(error("include('broken.lua')"), HasSubstr("broken.lua:3: unexpected symbol"));
    EXPECT_THAT(error("include('fails.lua')"), HasSubstr("fails.lua:4: no luck"));
    EXPECT_THAT(error("include('level.lua')"), HasSubstr("include itself"));
    EXPECT_THAT(error_from(scratch.write("idle.lua", "box {}")), HasSubstr("idle.lua: the script adds nothing"));
}

TEST_F(Script, NothingReachesTheSystem) {
    for (const std::string name : {"os", "io", "debug", "package", "require", "load", "loadfile", "dofile"}) {
        EXPECT_THAT(error("local x = " + name + ".execute"),
                    HasSubstr("level.lua:2: scripts have no \"" + name + "\""));
    }
    EXPECT_THAT(error_from(scratch.write("compiled.lua", "\x1bLuaT")), HasSubstr("not bytecode"));
}

TEST_F(Script, EndlessLoopsEndEvenUnderPcall) {
    EXPECT_THAT(error("while true do pcall(function() while true do end end) end"),
                AllOf(HasSubstr("level.lua:2:"), HasSubstr("instructions")));
    EXPECT_THAT(error("setmetatable({}, { __gc = function() while true do end end })"), HasSubstr("__gc"));
    EXPECT_THAT(error("print(('a'):rep(30000):find('.-.-.-.-.-b'))"),
                AllOf(HasSubstr("level.lua:2:"), HasSubstr("pattern")));
    EXPECT_EQ(printed("print((''):rep(1 << 60), ('1,22,333'):match('(%d+),(%d+),(%d+)'))"), " 1 22 333");
}

TEST_F(Script, MemoryBombsEnd) {
    EXPECT_THAT(error("local s = 'x' while true do s = s .. s end"),
                AllOf(HasSubstr("level.lua:2:"), HasSubstr("memory")));
    EXPECT_THAT(error("local n = box {} for k = 1, 60 do n = group { n, n } end"), HasSubstr("limit of 1000000 nodes"));
    EXPECT_THAT(error("local ball = sphere { segments = 512 } for k = 1, 1000 do add(ball) end"),
                HasSubstr("triangles, past the limit"));
}

TEST_F(Script, EveryRunGivesTheSameAnswers) {
    EXPECT_EQ(printed("for key in pairs { zebra = 1, apple = 1, [2] = 1, mango = 1, [true] = 1 } do print(key) end"),
              "2applemangozebratrue");
    EXPECT_EQ(printed("print(next { b = 1, a = 2 }, {}, box {}, ('%s'):format(print))"), "a table userdata function");
    EXPECT_EQ(printed("local t = { 'bb', 'a', 'cc', 'd', 'aa' } table.sort(t, function(a, b) return #a < #b end) "
                      "print(table.concat(t, ' '))"),
              "a d bb cc aa");
    EXPECT_EQ(printed("math.randomseed() print(math.random(1 << 40))"), printed("print(math.random(1 << 40))"));
    EXPECT_NE(printed("math.randomseed(5) print(math.random(1 << 40))"), printed("print(math.random(1 << 40))"));
}

}  // namespace
}  // namespace leafbin::test
