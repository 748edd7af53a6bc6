// The two programs, run as a script would run them.
#include <gmock/gmock.h>
#include <sys/wait.h>

#include <csignal>
#include <nlohmann/json.hpp>

#include "runtime/level/header.h"
#include "runtime/level/level_data.h"
#include "tests/support/brushes.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using Json = nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

const std::string room_script =
    R"(local wall = material { name = 'wall', color = { 1, 0.5, 0.5 }, texture = 'old brick.png' }
    add(box { size = { 10, 1, 10 }, material = wall }, sphere { position = { 0, 2, 0 } })
    add(mesh { positions = { { 0, 5, 0 }, { 1, 5, 0 }, { 0, 6.00, 0 } }, faces = { { 1, 2, 3 } } }))";

class Command : public testing::Test {
protected:
    Command() {
        scratch.write_png("old brick.png", {200, 80, 40, 255});
        scratch.write("room.lua", room_script);
        scratch.write("walk.views", "\xEF\xBB\xBF# Two views\r0 3 20 0 0 0\r\n\n0 3 20 0 3 50");
        EXPECT_EQ(run("leafbin compile room.lua -o a.lfb"), 0) << err;
    }

    int run(const std::string& line) {
        const std::string whole =
            "cd '" + (scratch / "").string() + "' && PATH='" LEAFBIN_PROGRAMS "':$PATH && (" + line + ") >out 2>err";
        const int status = std::system(whole.c_str());
        out = read_file(scratch / "out");
        err = read_file(scratch / "err");
        return WEXITSTATUS(status);
    }

    void compile_changed(const std::string& from, const std::string& to) {
        scratch.write("changed.lua", std::string(room_script).replace(room_script.find(from), from.size(), to));
        ASSERT_EQ(run("leafbin compile changed.lua -o b.lfb"), 0) << err;
    }

    Scratch scratch;
    std::string out;
    std::string err;
};

TEST_F(Command, AWatchCompilesAgainForEveryKindOfChangeAndOutlivesFailures) {
    scratch.write("main.lua", "include('room.lua')");
    scratch.write("options.toml", "");
    scratch.write_png("new brick.png", {1, 2, 3, 255}, 8);
    // `step` makes a change, waits for the watch to come to rest, and says whether the level changed.
    scratch.write("steps", R"sh(
        : >log
        leafbin compile main.lua -o w.lfb --config options.toml --watch >>log 2>&1 &
        rounds=0
        step() {
            before=$(cksum w.lfb 2>&1); eval "$1"; rounds=$((rounds + 1))
            for try in $(seq 600); do [ "$(grep -c 'Waiting for' log)" -ge $rounds ] && break; sleep 0.05; done
            [ "$before" = "$(cksum w.lfb)" ] && printf 'same ' || printf 'new '
        }
        step true >/dev/null
        step 'mv "new brick.png" "old brick.png"'
        step 'echo "tree = \"kd\"" >options.toml'
        step 'echo "include(\"later.lua\")" >>room.lua'
        step 'echo "add(box {" >later.lua'
        step 'echo "add(box {})" >later.lua'
        step 'echo "no such option = 1" >options.toml'
        step 'echo >options.toml'
        kill $!; grep -c 'Waiting for' log)sh");
    ASSERT_EQ(run("sh steps"), 0) << err;
    EXPECT_EQ(out, "new new same same new same new 8\n") << read_file(scratch / "log");
    EXPECT_EQ(run("leafbin compile main.lua -o w.lfb --watch --crease-angle 999"), 2);
}

TEST_F(Command, BakedLightIsReadExportedAndReported) {
    scratch.write("spots", "4 0.5 4 0 1 0 and more\n4 9 4 0 1 0\n");
    EXPECT_EQ(run("leafbin light a.lfb --points spots"), 1);
    EXPECT_THAT(err, HasSubstr("--bake"));
    scratch.write("day.toml", "bake = true\ntexel-size = 0.5\nsun = [-0.0001, -1, 0, 500]\n");
    ASSERT_EQ(run("leafbin compile room.lua -o b.lfb --config day.toml"), 0) << err;
    ASSERT_EQ(run("leafbin compile room.lua -o c.lfb --bake --texel-size 0.5 --sun -0.0001,-1,0,500"), 0) << err;
    EXPECT_EQ(run("leafbin diff b.lfb c.lfb"), 0);
    ASSERT_EQ(run("leafbin light b.lfb --points spots --json"), 0) << err;
    EXPECT_NEAR(Json::parse(out)["irradiance"][0][1].get<double>(), 500, 5);
    EXPECT_TRUE(Json::parse(out)["irradiance"][1].is_null());
    ASSERT_EQ(run("leafbin light b.lfb --points spots --json --probes"), 0) << err;
    EXPECT_NEAR(Json::parse(out)["irradiance"][1][1].get<double>(), 500, 25);
    ASSERT_EQ(run("leafbin info b.lfb --json"), 0);
    EXPECT_TRUE(Json::parse(out)["probes"] > 0 && Json::parse(out)["lightmaps"][0]["width"] > 8);
    for (const auto& [level, has_light] : {std::pair{"a.lfb", false}, {"b.lfb", true}}) {
        ASSERT_EQ(run(std::string("leafbin export -o x.glb ") + level + " && leafbin report -o x.html " + level), 0);
        EXPECT_EQ(read_file(scratch / "x.glb").find("MOZ_lightmap") != std::string::npos, has_light);
        EXPECT_EQ(read_file(scratch / "x.html").find("Lightmaps") != std::string::npos, has_light);
    }
    EXPECT_EQ(run("leafbin compile room.lua -o c.lfb --sky 1,1,1"), 2);
    EXPECT_EQ(run("leafbin compile room.lua -o c.lfb --bake --sun 0,0,0,5"), 2);
}

TEST_F(Command, TheEditorsProfilesCompileTheStarterMapAndALeakGetsAPointFile) {
    const Path shipped = Path(LEAFBIN_SOURCE_DIR) / "trenchbroom";
    std::filesystem::copy(shipped / "game", scratch / "game", std::filesystem::copy_options::recursive);
    EXPECT_EQ(Json::parse(read_file(shipped / "Leafbin/GameConfig.cfg"))["compilationTools"][0]["name"], "leafbin");
    const Json profiles = Json::parse(read_file(shipped / "Leafbin/CompilationProfiles.cfg"));
    for (const Json& profile : profiles["profiles"]) {
        const std::string variables =
            "cd game/maps && cp start.map start-compile.map && MAP_BASE_NAME=start GAME_DIR_PATH=.. && ";
        EXPECT_EQ(run(variables + "leafbin " + profile["tasks"][1]["parameters"].get<std::string>() + " --strict"), 0)
            << err;
    }
    EXPECT_FALSE(std::filesystem::exists(scratch / "game/maps/start.pts"));

    scratch.write("open.map", world(room(64, "")) + entity("light", {{"origin", "1 2 3"}}));
    EXPECT_EQ(run("leafbin compile open.map -o open.lfb"), 0);
    EXPECT_THAT(err, AllOf(HasSubstr("leaks"), HasSubstr("open.pts")));
    EXPECT_THAT(read_file(scratch / "open.pts"), testing::StartsWith("1.00 2.00 3.00\n"));
}

TEST_F(Command, CastSaysWhatItHitAndSkipsByName) {
    scratch.write("stack.lua", R"(add(group { position = { 90000, 0, 0 },
        box { name = 'floor', size = { 8, 1, 8 }, material = material { name = 'stone' } },
        group { name = 'crates', box { name = 'top "crate"', position = { 0, 2, 0 } } },
        box { name = 'lift', position = { 0, 4, 0 }, dynamic = true } }))");
    scratch.write("rays", "90000.25 9 0 0 -1 0\n90000 9 0 0 1 0\n");
    ASSERT_EQ(run("leafbin compile stack.lua -o b.lfb"), 0) << err;
    const auto cast = [&](const std::string& flags) {
        EXPECT_EQ(run("leafbin cast b.lfb --rays rays --json " + flags), 0) << err;
        EXPECT_TRUE(Json::parse(out)["hits"][1].is_null());
        return Json::parse(out)["hits"][0];
    };
    const Json lift = cast("");
    EXPECT_EQ(std::tuple(lift["t"], lift["object"], lift["position"], lift["normal"], lift["uv"][0]),
              std::tuple(4.5, "lift", Json{90000.25, 4.5, 0}, Json{0, 1, 0}, 0.75));
    EXPECT_EQ(cast("--skip lift")["object"], "top \"crate\"");
    EXPECT_EQ(cast("--skip lift --skip 'crates'")["material"], "stone");
    EXPECT_TRUE(cast("--skip lift --skip 'top*' --skip stone").is_null());
    EXPECT_NEAR(cast("--radius 0.25")["t"].get<double>(), 4.25, 1e-5);
    EXPECT_NEAR(cast("--radius 0.25 --height 2")["t"].get<double>(), 3.5, 1e-5);
    EXPECT_EQ(run("leafbin cast b.lfb --rays rays --radius 1 --height 1"), 2);
}

TEST_F(Command, ExitCodesTellBadInputFromWrongUsage) {
    for (const char* line : {"leafbin --version", "leafbin --help", "leafbin compile --help", "leafbin-view --help",
                             "leafbin info a.lfb"}) {
        EXPECT_EQ(run(line), 0) << line;
        EXPECT_TRUE(!out.empty() && err.empty()) << line;
    }
    for (const std::string rest :
         {"", " frobnicate", " compile room.lua", " compile room.lua -o b.lfb --clip",
          " compile room.lua -o b.lfb --tree bsp", " compile room.lua -o b.lfb --max-vertices 2",
          " compile room.lua -o b.lfb --leaf-triangles -1", " cull a.lfb", " export a.lfb -o a.glb --view '1 2 3'",
          " export a.lfb -o a.glb --fov nan", "-view a.lfb --background 1,2,300"}) {
        EXPECT_EQ(run("leafbin" + rest), 2) << rest;
        EXPECT_TRUE(out.empty() && !err.empty()) << rest;
    }
    for (const std::string rest : {" compile gone.obj -o b.lfb", " info gone.lfb", " cull a.lfb --views gone.views",
                                   " diff a.lfb gone.lfb", "-view gone.lfb --screenshot a.png"}) {
        EXPECT_EQ(run("leafbin" + rest), 1) << rest;
        EXPECT_THAT(err, HasSubstr("gone."));
    }
    EXPECT_EQ(run("leafbin compile room.lua -o b.lfb --quiet"), 0);
    EXPECT_EQ(out + err, "");
}

TEST_F(Command, InfoAndCullPrintTheKeysOfTheContract) {
    ASSERT_EQ(run("leafbin info a.lfb --json"), 0);
    const Json info = Json::parse(out);
    for (const char* key : {"vertices", "leaves", "bins"}) EXPECT_GT(info.at(key), 0);
    EXPECT_EQ(info.at("triangles"), 12 + 960 + 1);
    EXPECT_EQ(info.at("textures"), 1);
    EXPECT_EQ(info.at("bounds"), Json::parse(R"({"min": [-5, -0.5, -5], "max": [5, 6, 5]})"));
    EXPECT_EQ(info.at("vertex_buffers")[0], (Json{{"vertices", info["vertices"]}, {"index_bits", 16}}));
    EXPECT_EQ(info.at("materials")[0].at("name"), "wall");
    EXPECT_EQ(info.at("materials")[0].at("alpha"), "opaque");

    ASSERT_EQ(run("leafbin cull a.lfb --views walk.views --json --no-lod --no-occlusion"), 0);
    const Json cull = Json::parse(out);
    EXPECT_EQ(cull.at("views"), 2);
    EXPECT_EQ(cull.at("triangles"), 973 / 2.0);
    EXPECT_EQ(cull.at("batches"), 1);
    EXPECT_EQ(cull.at("draws"), 1);
    EXPECT_GT(cull.at("cull_us"), 0);
}

TEST_F(Command, AnExportCompilesBackToTheSameSurface) {
    EXPECT_EQ(run("leafbin export a.lfb -o a.glb && leafbin compile a.glb -o b.lfb --strict && leafbin diff a.lfb "
                  "b.lfb --surface"),
              0)
        << out << err;
    EXPECT_EQ(Level::open(scratch / "b.lfb")->textures().size(), 1U);
    ASSERT_EQ(run("leafbin export a.lfb -o seen.glb --view '0 -3 0 0 0 0.1' && leafbin compile seen.glb -o b.lfb"), 0)
        << err;
    EXPECT_LT(triangles_of(*Level::open(scratch / "b.lfb")).size(), 100U);
}

TEST_F(Command, TheBytesDependOnNeitherThreadsNorFolderNorLocale) {
    const std::string demo = test_data("demo").string();
    ASSERT_EQ(run("leafbin compile '" + demo + "/cloister.lua' -o a.lfb --threads 1 && cp -r '" + demo +
                  "' copy && cd copy && LC_ALL=C.UTF-8 leafbin compile cloister.lua -o ../b.lfb --threads 8"),
              0);
    EXPECT_TRUE(read_file(scratch / "a.lfb") == read_file(scratch / "b.lfb"));
    EXPECT_THAT(read_file(scratch / "a.lfb"), Not(HasSubstr(demo)));
}

TEST_F(Command, DiffNamesEachKindOfChange) {
    EXPECT_EQ(run("leafbin diff a.lfb a.lfb"), 0);
    scratch.write_png("new.png", {10, 80, 40, 255});
    for (const auto& [from, to, words, same_surface] :
         {std::tuple("6.00", "6.01", "a vertex moved 0.01 m from (0.000, 6.000, 0.000)", false),
          {"1, 0.5, 0.5", "1, 1, 0.5", "material: \"wall\": base colour changed", true},
          {"old brick.png", "new.png", "texture: \"new.png\" was added", true},
          {"add(mesh", "add(transform { name = 'spawn' }, mesh", "node: \"spawn\" was added", true},
          {"{ 1, 2, 3 }", "{ 3, 2, 1 }", "1 of \"default\" lost", false}}) {
        compile_changed(from, to);
        EXPECT_EQ(run("leafbin diff a.lfb b.lfb"), 1);
        EXPECT_THAT(out, HasSubstr(words));
        EXPECT_EQ(run("leafbin diff a.lfb b.lfb --surface"), same_surface ? 0 : 1) << to;
    }
    ASSERT_EQ(run("leafbin compile room.lua -o b.lfb --tree octree --clip -q; leafbin diff a.lfb b.lfb --json --views "
                  "walk.views"),
              1);
    for (const char* kind : {"option", "tree", "triangles", "cost"})
        EXPECT_TRUE(Json::parse(out).at("counts").contains(kind)) << kind;
    EXPECT_EQ(run("leafbin diff a.lfb b.lfb --surface --json"), 0);
    EXPECT_EQ(Json::parse(out).at("equal"), true);
}

TEST_F(Command, VerifyChecksTheSourceAndBudgets) {
    EXPECT_EQ(run("leafbin verify a.lfb --source room.lua --max-triangles 973 --views walk.views --max-draws 2"), 0)
        << out;
    compile_changed("10, 1, 10", "10, 1, 11");
    for (const std::string flags : {"--source changed.lua", "--max-triangles 972", "--max-bytes 1000",
                                    "--views walk.views --max-draws 1", "--views walk.views --max-view-triangles 9"}) {
        EXPECT_EQ(run("leafbin verify a.lfb --json " + flags), 1) << flags;
        EXPECT_EQ(Json::parse(out).at("faults")[0].at("kind"), flags.starts_with("--source") ? "surface" : "budget");
    }
}

TEST_F(Command, VerifyFindsFaultsThatAreSafeToLoad) {
    const auto faults_after = [&](const std::function<void(const LevelData&)>& change) {
        std::vector<std::byte> bytes = bytes_of({{scratch / "room.lua"}});
        change(Level::borrow(bytes)->data());
        seal(bytes);
        return faults_of(*Level::borrow(bytes));
    };
    EXPECT_THAT(faults_after([](const LevelData& l) { const_cast<Leaf&>(l.leaves[2]).bounds.max.y -= 0.01F; }),
                HasSubstr("box: a triangle is outside the box of leaf 2 at ("));
    EXPECT_THAT(faults_after([](const LevelData& l) {
                    const_cast<Batch&>(l.batches[l.leaves[3].batches.first]).first_index ^= 3;
                }),
                HasSubstr("exactly one batch"));
}

TEST_F(Command, AFailedWriteLeavesTheOldOutputWhole) {
    const std::string before = read_file(scratch / "a.lfb");
    // A limit on file size stands for a full disk while its signal is ignored, and for a kill mid-write otherwise.
    EXPECT_EQ(run("trap '' XFSZ; ulimit -f 8; leafbin compile room.lua -o a.lfb --tree kd"), 1);
    EXPECT_THAT(err, HasSubstr("a.lfb: cannot write"));
    EXPECT_GT(run("ulimit -c 0; ulimit -f 8; leafbin compile room.lua -o a.lfb --tree kd; exit $?"), 128);
    EXPECT_EQ(run("leafbin compile room.lua -o a.lfb --tree kd --depfile no/such/folder.d"), 1);
    EXPECT_EQ(run("leafbin export a.lfb -o a.lfb"), 1);
    EXPECT_TRUE(read_file(scratch / "a.lfb") == before);
    EXPECT_EQ(run("leafbin compile room.lua -o room.lua"), 1);
    EXPECT_EQ(read_file(scratch / "room.lua"), room_script);
}

TEST_F(Command, TheDepfileListsEveryFileReadEscaped) {
    scratch.write("a #1 $x.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl m\nf 1 2 3\n");
    scratch.write("a.mtl", "newmtl m\nmap_Kd old brick.png\n");
    scratch.write("options.toml", "");
    ASSERT_EQ(run("leafbin compile 'a #1 $x.obj' room.lua -o 'my level.lfb' --depfile a.d --config options.toml"), 0)
        << err;
    EXPECT_THAT(read_file(scratch / "a.d"),
                AllOf(testing::StartsWith("my\\ level.lfb:"), HasSubstr("/a\\ \\#1\\ $$x.obj"), HasSubstr("/a.mtl"),
                      HasSubstr("/old\\ brick.png"), HasSubstr("/room.lua"), HasSubstr("/options.toml")));
}

TEST_F(Command, AConfigFileSetsOptionsThatFlagsOverride) {
    scratch.write("options.toml",
                  "# Ours\ntree = \"kd\"\nclip = true\nno-lod = false\nleaf-triangles = 8\ncollision-only = [\"wall\", "
                  "\"default\"]\n");
    ASSERT_EQ(run("leafbin compile room.lua -o b.lfb -q --config options.toml --leaf-triangles 32 && leafbin info "
                  "b.lfb --json"),
              0)
        << err;
    const Json options = Json::parse(out).at("options");
    for (const auto& [key, value] : {std::pair("tree", "kd"),
                                     {"clip", "true"},
                                     {"no-lod", "false"},
                                     {"leaf-triangles", "32"},
                                     {"collision-only", "wall default"}})
        EXPECT_EQ(options.at(key), value);
    scratch.write("options.toml", "tre = \"kd\"\n");
    EXPECT_EQ(run("leafbin compile room.lua -o b.lfb --config options.toml"), 2);
    EXPECT_THAT(err, HasSubstr("options.toml: \"tre\""));
}

TEST_F(Command, NamesStayText) {
    compile_changed("'wall'", R"('<script>"\27[2J\n')");
    ASSERT_EQ(run("leafbin info b.lfb --json"), 0);
    EXPECT_EQ(Json::parse(out)["materials"][0]["name"], "<script>\"\x1b[2J\n");
    run("leafbin diff a.lfb b.lfb");
    EXPECT_THAT(out, AllOf(HasSubstr("\\x1b[2J\\x0a"), Not(HasSubstr("\x1b"))));
    ASSERT_EQ(run("leafbin report b.lfb -o report.html"), 0);
    EXPECT_THAT(read_file(scratch / "report.html"), AllOf(HasSubstr("&#60;script&#62;"), Not(HasSubstr("<script")),
                                                          HasSubstr("data:image/png"), Not(HasSubstr("http"))));
}

TEST_F(Command, AScreenshotNeedsNoDisplay) {
    ASSERT_EQ(run("env -u DISPLAY leafbin-view a.lfb --screenshot a.png --width 64 --height 48 && leafbin-view a.lfb "
                  "--screenshot b.png --width 64 --height 48 --background 1,2,3"),
              0)
        << err;
    EXPECT_THAT(read_file(scratch / "a.png"), testing::StartsWith("\x89PNG"));
    EXPECT_NE(read_file(scratch / "a.png"), read_file(scratch / "b.png"));
}

TEST_F(Command, HideTakesInstancesAndNamesTheFlagForWhatIsBakedIn) {
    scratch.write("doors.lua",
                  "add(group { name = 'door_1', box {} }, quad { name = 'wall', position = { 3, 0, 0 } })");
    ASSERT_EQ(run("leafbin compile doors.lua -o b.lfb --hideable 'door_*' -q && leafbin info b.lfb --json"), 0) << err;
    EXPECT_EQ(Json::parse(out)["instances"], 1);
    EXPECT_EQ(Json::parse(out)["objects"], 3);
    ASSERT_EQ(run("leafbin cull b.lfb --views walk.views --no-cull --hide 'door_*' --json"), 0) << err;
    EXPECT_EQ(Json::parse(out)["triangles"], 2);
    for (const std::string command : {"leafbin export b.lfb -o b.glb", "leafbin-view b.lfb --screenshot b.png"}) {
        EXPECT_EQ(run(command + " --hide door_1"), 0) << err;
        EXPECT_EQ(run(command + " --hide wall"), 1);
        EXPECT_THAT(err, AllOf(HasSubstr("b.lfb"), HasSubstr("--hideable")));
        EXPECT_EQ(run(command + " --hide window"), 1);
    }
}

TEST_F(Command, AHangInTheImporterIsAnErrorThatNamesTheFile) {
    // Assimp looks for the end of the list of nodes for ever.
    scratch.write("cut.smd", "version 1\nnodes\n0 \"root\" -1\n1 \"ar");
    EXPECT_EQ(run("leafbin compile cut.smd -o b.lfb"), 1);
    EXPECT_THAT(err, HasSubstr("cut.smd"));
}

TEST_F(Command, DiffNamesTheNodeAndTheSettingThatChanged) {
    scratch.write("lamp.lua", "add(box {}, light { name = 'lamp', type = 'point' })");
    scratch.write("spot.lua", "add(box {}, light { name = 'lamp', type = 'spot' })");
    EXPECT_EQ(run("leafbin compile lamp.lua -o a.lfb && leafbin compile spot.lua -o b.lfb && leafbin diff a.lfb b.lfb"),
              1);
    EXPECT_THAT(out, AllOf(HasSubstr("lamp"), HasSubstr("spot"), Not(HasSubstr("ordering"))));
}

TEST_F(Command, ACrashInTheImporterIsAnErrorThatNamesTheFile) {
    // Assimp reads nested frames by recursion, so this many overflow the stack.
    std::string frames = "xof 0303txt 0032\n";
    for (int depth = 0; depth < 100'000; ++depth) frames += "Frame f {\n";
    scratch.write("deep.x", frames);
    const std::string before = read_file(scratch / "a.lfb");
    EXPECT_EQ(run("ulimit -s 1024; leafbin compile room.lua deep.x -o a.lfb"), 1);
    EXPECT_THAT(err, HasSubstr("deep.x: the importer crashed"));
    EXPECT_TRUE(read_file(scratch / "a.lfb") == before);
}

TEST_F(Command, ACrashOutsideAssimpIsNotBlamedOnTheFile) {
    // The signal stands for an assertion that fails while a scene is being read, after Assimp has read another.
    scratch.write("sound.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
    scratch.write("slow.lua", "add(model { file = 'sound.off' }) print('reading') while true do end");
    EXPECT_EQ(run("ulimit -c 0; : >log; leafbin compile slow.lua -o a.lfb 2>>log & "
                  "while kill -0 $! && ! grep -q reading log; do sleep 0.01; done; kill -ABRT $!; wait $!"),
              128 + SIGABRT);
    EXPECT_EQ(read_file(scratch / "log"), "reading\n");
}

}  // namespace
}  // namespace leafbin::test
