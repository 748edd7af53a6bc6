// What Assimp is given to read, and what is made of its names and its log.
#include <gmock/gmock.h>

#include <assimp/DefaultLogger.hpp>

#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

// One triangle in 3ds Max's XY plane, under this name, and a lamp that is switched off.
std::string ase_scene(const std::string& name) {
    return "*3DSMAX_ASCIIEXPORT 200\n*GEOMOBJECT {\n*NODE_NAME \"" + name +
           "\"\n*MESH {\n*MESH_NUMVERTEX 3\n*MESH_NUMFACES 1\n"
           "*MESH_VERTEX_LIST {\n*MESH_VERTEX 0 0 0 0\n*MESH_VERTEX 1 1 0 0\n*MESH_VERTEX 2 0 1 0\n}\n"
           "*MESH_FACE_LIST {\n*MESH_FACE 0: A: 0 B: 1 C: 2 AB: 1 BC: 1 CA: 1 *MESH_SMOOTHING 1 *MESH_MTLID "
           "0\n}\n}\n}\n"
           "*LIGHTOBJECT {\n*NODE_NAME \"lamp\"\n*LIGHT_TYPE Omni\n*LIGHT_USELIGHT 0\n}\n";
}

TEST(AssimpLoader, AFormatsOtherExtensionMeansTheSame) {
    const Scratch scratch;
    for (const char* name : {"a.ase", "a.ask"})
        EXPECT_EQ(level_from(scratch.write(name, ase_scene("floor")), {.up = UpAxis::z}).bounds().size(),
                  (Vec3{1, 0, 1}))
            << name;
}

TEST(AssimpLoader, ANameThatOnlyLooksLikeAnAddressIsKept) {
    const Scratch scratch;
    for (const std::string name : {"Door_900x2100face", "PointLight_20240101"}) {
        const Level level = level_from(scratch.write("a.ase", ase_scene(name)), {.dynamic = {name}});
        EXPECT_EQ(std::ranges::count(level.nodes(), name, &NodeDesc::name), 1) << name;
    }
}

TEST(AssimpLoader, ACameraThatWouldTurnToFollowItsTargetIsWarnedOf) {
    const auto warnings_for = [](const std::string& type) {
        const std::string camera = "*CAMERAOBJECT {\n*NODE_NAME \"eye\"\n*CAMERA_TYPE " + type +
                                   "\n*TM_ANIMATION {\n*NODE_NAME \"eye\"\n*CONTROL_POS_TRACK {\n"
                                   "*CONTROL_POS_SAMPLE 0 0 0 5\n*CONTROL_POS_SAMPLE 800 4 0 5\n}\n}\n}\n";
        return warnings_from(Scratch().write("a.ase", ase_scene("floor") + camera));
    };
    EXPECT_THAT(warnings_for("Target"), testing::HasSubstr("follow their targets"));
    EXPECT_THAT(warnings_for("Free"), testing::Not(testing::HasSubstr("follow their targets")));
}

TEST(AssimpLoader, ALightIsOffInUtf16Too) {
    std::string wide = "\xFF\xFE";
    for (const char letter : ase_scene("floor")) wide += {letter, '\0'};
    const Level level = level_from(Scratch().write("a.ase", wide));
    ASSERT_EQ(level.nodes().size(), 1U);
    EXPECT_EQ(level.nodes()[0].light.color, Vec3{});
}

TEST(AssimpLoader, ASceneGetsTheFileBesideItAndNotOneInTheWorkingFolder) {
    const Scratch scratch;
    scratch.write("floor.off", "OFF\n3 1 0\n0 0 0\n8 0 0\n0 8 0\n3 0 1 2\n");
    scratch.write("f/floor.off", "OFF\n3 1 0\n0 0 0\n2 0 0\n0 1 0\n3 0 1 2\n");
    scratch.write("f/a.lws", "LWSC\n3\n\nLoadObjectLayer 1 floor.off\n\n");
    const Path before = std::filesystem::current_path();
    std::filesystem::current_path(scratch / "");
    const Result<CompiledLevel> compiled = compile({{"f/a.lws"}});
    std::filesystem::current_path(before);
    ASSERT_TRUE(compiled) << compiled.error().message;
    EXPECT_EQ(Level::borrow(compiled->bytes)->bounds().size().x, 2);
}

TEST(AssimpLoader, LossesAreWarnedOfThoughTheProgramHasALogOfItsOwn) {
    const Scratch scratch;
    const Path scene = scratch.write("a.off", "OFF\n3 2 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 0 1 9\n");
    const std::string without_log = warnings_from(scene);
    EXPECT_THAT(without_log, testing::HasSubstr("out of range"));
    Assimp::DefaultLogger::create(nullptr, Assimp::Logger::NORMAL, 0);
    EXPECT_EQ(warnings_from(scene), without_log);
    Assimp::DefaultLogger::kill();
}

}  // namespace
}  // namespace leafbin::test
