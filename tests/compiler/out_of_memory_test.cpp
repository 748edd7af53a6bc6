// compile() tells a lack of memory from bad input. A callback that throws stands in for the allocation that fails.
#include <gtest/gtest.h>

#include <new>
#include <string_view>

#include "leafbin/compiler.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

TEST(OutOfMemory, InAReaderHasItsOwnCodeAndNamesTheFile) {
    const Scratch scratch;
    scratch.write("paint.mtl", "newmtl red\nKd 1 0 0\n");
    const Path scene = scratch.write("sail.obj", "mtllib paint.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    const CompileEvents events{.on_read = [](const Path& file) {
        if (file.extension() == ".mtl") throw std::bad_alloc();
    }};
    const Result<CompiledLevel> result = compile({.files = {scene}}, {}, events);
    ASSERT_FALSE(result);
    EXPECT_EQ(result.error().code, ErrorCode::out_of_memory);
    EXPECT_EQ(result.error().message, scene.string() + ": out of memory while reading it");

    EXPECT_TRUE(compile({.files = {scene}}));
    EXPECT_EQ(compile({.files = {scratch.write("torn.obj", "v 0 0 0\nf 1 2 3\n")}}).error().code, ErrorCode::bad_input);
}

TEST(OutOfMemory, InAModelIsNotTakenForAFaultOfTheScriptOrMapThatPlacesIt) {
    const Scratch scratch;
    scratch.write("sail.obj", "mtllib paint.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    scratch.write("paint.mtl", "");
    const CompileEvents events{.on_read = [](const Path& file) {
        if (file.extension() == ".mtl") throw std::bad_alloc();
    }};
    for (const Path& scene :
         {scratch.write("a.lua", "add(box {}) pcall(function() add(model { file = 'sail.obj' }) end)"),
          scratch.write(
              "a.map",
              "{\n\"classname\" \"worldspawn\"\n}\n{\n\"classname\" \"misc_model\"\n\"model\" \"sail.obj\"\n}\n")}) {
        EXPECT_TRUE(compile({.files = {scene}})) << scene;
        const Result<CompiledLevel> result = compile({.files = {scene}}, {}, events);
        ASSERT_FALSE(result) << scene;
        EXPECT_EQ(result.error().code, ErrorCode::out_of_memory) << scene;
    }
}

TEST(OutOfMemory, InAnyStageHasItsOwnCode) {
    const CompileInput input{.meshes = {quad({}, {1, 0, 0}, {0, 1, 0})}};
    int stage_count = 0;
    ASSERT_TRUE(
        compile(input, {}, {.on_stage = [&](std::string_view stage) { stage_count += stage.empty() ? 0 : 1; }}));
    ASSERT_GT(stage_count, 3);
    for (int failing = 0; failing < stage_count; ++failing) {
        int started = 0;
        const CompileEvents events{.on_stage = [&](std::string_view /*stage*/) {
            ++started;
            if (started > failing) throw std::bad_alloc();
        }};
        const Result<CompiledLevel> result = compile(input, {}, events);
        ASSERT_FALSE(result) << failing;
        EXPECT_EQ(result.error().code, ErrorCode::out_of_memory) << failing;
    }
}

}  // namespace
}  // namespace leafbin::test
