// Cameras and lights of the formats that come through Assimp, each of which has its own conventions.
#include <numbers>

#include "tests/support/imported.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

// A camera or light as a game finds it.
struct Aimed {
    NodeDesc desc;
    Vec3 position;
    Vec3 forward;
    Vec3 up;
};

Aimed aimed_in(const Level& level, NodeKind kind, double seconds = 0) {
    const auto node = std::ranges::find(level.nodes(), kind, &NodeDesc::kind);
    if (node == level.nodes().end()) throw std::runtime_error("the level has no such node");
    const Scene scene = scene_posed_at(level, seconds);
    const Mat4 world = scene.world(scene.find(node->name));
    return {*node, world.column(3), -normalize(world.column(2)), normalize(world.column(1))};
}

double in_degrees(double radians) {
    return radians * 180 / std::numbers::pi;
}

double degrees_across(const Lens& lens) {
    return in_degrees(2 * std::atan(std::tan(lens.fov_y / 2) * 16 / 9));
}

// 3DS has Z up, so its (x, y, z) is the level's (x, z, -y).
class ThreeDs : public testing::Test {
protected:
    template <class T>
    static std::string packed(std::initializer_list<T> values) {
        return {reinterpret_cast<const char*>(values.begin()), values.size() * sizeof(T)};
    }

    static std::string chunk(std::uint16_t type, const std::string& body) {
        return packed({type}) + packed({static_cast<std::uint32_t>(body.size() + 6)}) + body;
    }

    /// Its keys are 25 frames apart, which is a second.
    static std::string track(std::uint16_t type, std::initializer_list<std::initializer_list<float>> keys) {
        std::string body = std::string(10, '\0') + packed({static_cast<std::uint32_t>(keys.size())});
        std::uint32_t frame = 0;
        for (const std::initializer_list<float> key : keys) {
            body += packed({frame}) + std::string(2, '\0') + packed(key);
            frame += 25;
        }
        return chunk(type, body);
    }

    static std::string node(std::uint16_t type, const std::string& name, const std::string& tracks) {
        return chunk(type, chunk(0xB010, name + '\0' + packed<std::uint16_t>({0, 0, 0xFFFF})) + tracks);
    }

    /// The file has a triangle, and one other object named "it".
    Path file(const std::string& object, const std::string& nodes = "") const {
        const std::string points = packed<std::uint16_t>({3}) + packed<float>({0, 0, 0, 1, 0, 0, 0, 1, 0});
        const std::string mesh = chunk(0x4110, points) + chunk(0x4120, packed<std::uint16_t>({1, 0, 1, 2, 0}));
        const std::string editor = chunk(0x4000, std::string("floor") + '\0' + chunk(0x4100, mesh)) +
                                   chunk(0x4000, std::string("it") + '\0' + object);
        const std::string keyframer =
            nodes.empty() ? "" : chunk(0xB000, node(0xB002, "floor", track(0xB020, {{0, 0, 0}})) + nodes);
        return scratch_.write("a.3ds", chunk(0x4D4D, chunk(0x3D3D, editor) + keyframer));
    }

    /// It stands at (4, -8, 1), looks along +X, and has a lens of 40 mm.
    const std::string camera_ = chunk(0x4700, packed<float>({4, -8, 1, 9, -8, 1, 0, 40}));
    Scratch scratch_;
};

TEST_F(ThreeDs, ACameraStandsAndLooksWhereTheFileSaysWithOrWithoutAKeyframer) {
    const std::string keyframer = node(0xB003, "it", track(0xB020, {{4, -8, 1}}) + track(0xB023, {{60}})) +
                                  node(0xB004, "it", track(0xB020, {{9, -8, 1}}));
    for (const std::string& nodes : {std::string(), keyframer}) {
        const Aimed camera = aimed_in(level_from(file(camera_, nodes), {.strict = true}), NodeKind::camera);
        expect_at(camera.position, {4, 1, 8});
        expect_at(camera.forward, {1, 0, 0});
        expect_at(camera.up, {0, 1, 0});
        EXPECT_NEAR(degrees_across(camera.desc.lens), 60, 1e-3);
    }
}

TEST_F(ThreeDs, ARollTurnsTheCameraClockwise) {
    const std::string nodes = node(0xB003, "it", track(0xB020, {{4, -8, 1}}) + track(0xB024, {{90}}));
    const Aimed camera = aimed_in(level_from(file(camera_, nodes)), NodeKind::camera);
    expect_at(camera.forward, {1, 0, 0});
    expect_at(camera.up, {0, 0, 1});
}

TEST_F(ThreeDs, AMovingCameraKeepsItsFirstAimAndSaysSo) {
    const Path path =
        file(camera_, node(0xB003, "it", track(0xB020, {{4, -8, 1}, {4, -8, 5}}) + track(0xB024, {{0}, {90}})));
    const Aimed camera = aimed_in(level_from(path), NodeKind::camera, 0.5);
    expect_at(camera.position, {4, 3, 8});
    expect_at(camera.forward, {1, 0, 0});
    EXPECT_THAT(warnings_from(path), HasSubstr("animated aims"));
}

TEST_F(ThreeDs, ASpotHasItsOwnPlaceConeAndColour) {
    const std::string settings = chunk(0x0010, packed<float>({1, 0.5F, 0})) + chunk(0x465B, packed<float>({3})) +
                                 chunk(0x4610, packed<float>({1, 2, 0, 30, 50}));
    const Path path =
        file(chunk(0x4600, packed<float>({1, 2, 6}) + settings), node(0xB007, "it", track(0xB020, {{1, 2, 6}})));
    const Aimed spot = aimed_in(level_from(path, {.strict = true}), NodeKind::light);
    expect_at(spot.position, {1, 6, -2});
    expect_at(spot.forward, {0, -1, 0});
    expect_at(spot.desc.light.color * spot.desc.light.intensity, {3, 1.5F, 0});
    EXPECT_NEAR(in_degrees(spot.desc.light.inner_angle), 15, 1e-3);
    EXPECT_NEAR(in_degrees(spot.desc.light.outer_angle), 25, 1e-3);
}

TEST_F(ThreeDs, ALightThatIsSwitchedOffGivesNoLight) {
    const Path path = file(chunk(0x4600, packed<float>({1, 2, 6}) + chunk(0x4620, "")));
    EXPECT_EQ(aimed_in(level_from(path), NodeKind::light).desc.light.intensity, 0);
}

TEST(AssimpCameras, OfAseLookDownTheirOwnMinusZAndItsLightsCanBeOff) {
    const Scratch scratch;
    const Level level = level_from(scratch.write("a.ase", R"(*3DSMAX_ASCIIEXPORT 200
*GEOMOBJECT {
*NODE_NAME "floor"
*MESH {
*MESH_NUMVERTEX 3
*MESH_NUMFACES 1
*MESH_VERTEX_LIST {
*MESH_VERTEX 0 0 0 0
*MESH_VERTEX 1 1 0 0
*MESH_VERTEX 2 0 1 0
}
*MESH_FACE_LIST {
*MESH_FACE 0: A: 0 B: 1 C: 2 AB: 1 BC: 1 CA: 1 *MESH_SMOOTHING 1 *MESH_MTLID 0
}
}
}
*LIGHTOBJECT {
*NODE_NAME "lamp"
*LIGHT_TYPE Omni
*LIGHT_USELIGHT 0
*LIGHT_SETTINGS {
*LIGHT_COLOR 1 1 1
*LIGHT_INTENS 2
}
}
*CAMERAOBJECT {
*NODE_NAME "eye"
*CAMERA_TYPE Free
*NODE_TM {
*NODE_NAME "eye"
*TM_ROW0 1 0 0
*TM_ROW1 0 0 1
*TM_ROW2 0 -1 0
*TM_ROW3 2 -7 3
}
*CAMERA_SETTINGS {
*CAMERA_FOV 1.0472
}
}
)"));
    const Aimed camera = aimed_in(level, NodeKind::camera);
    expect_at(camera.position, {2, 3, 7});
    expect_at(camera.forward, {0, 0, -1});
    EXPECT_NEAR(degrees_across(camera.desc.lens), 60, 1e-2);
    EXPECT_EQ(aimed_in(level, NodeKind::light).desc.light.color, Vec3{});
}

TEST(AssimpCameras, OfNffStandWhereTheySayAndItsLightsHaveTheirColour) {
    const Scratch scratch;
    const Level level = level_from(scratch.write(
        "a.nff",
        "v\nfrom 1 2 9\nat 1 2 0\nup 0 1 0\nangle 50\nresolution 64 64\nl 3 4 5 1 0 0\np 3\n0 0 0\n1 0 0\n0 1 0\n"));
    const Aimed camera = aimed_in(level, NodeKind::camera);
    expect_at(camera.position, {1, 2, 9});
    expect_at(camera.forward, {0, 0, -1});
    EXPECT_NEAR(in_degrees(camera.desc.lens.fov_y), 50, 1e-3);
    expect_at(aimed_in(level, NodeKind::light).position, {3, 4, 5});
    EXPECT_EQ(aimed_in(level, NodeKind::light).desc.light.color, (Vec3{1, 0, 0}));
}

TEST(AssimpCameras, OfGltf1KeepTheirVerticalAngle) {
    const Scratch scratch;
    const std::array<float, 9> corners{0, 0, 0, 1, 0, 0, 0, 1, 0};
    scratch.write("a.bin", {reinterpret_cast<const char*>(corners.data()), sizeof corners});
    const Level level = level_from(scratch.write("a.gltf", R"({"asset": {"version": "1.0"}, "scene": "s",
        "scenes": {"s": {"nodes": ["floor", "eye"]}},
        "nodes": {"floor": {"meshes": ["m"]}, "eye": {"camera": "c", "translation": [0, 1, 6]}},
        "cameras": {"c": {"type": "perspective", "perspective": {"aspectRatio": 2.0, "yfov": 0.9, "znear": 0.5, "zfar": 50.0}}},
        "meshes": {"m": {"primitives": [{"attributes": {"POSITION": "p"}, "mode": 4}]}},
        "accessors": {"p": {"bufferView": "v", "byteOffset": 0, "componentType": 5126, "count": 3, "type": "VEC3"}},
        "bufferViews": {"v": {"buffer": "b", "byteOffset": 0, "byteLength": 36}},
        "buffers": {"b": {"uri": "a.bin", "byteLength": 36}}})"));
    const Aimed camera = aimed_in(level, NodeKind::camera);
    expect_at(camera.position, {0, 1, 6});
    expect_at(camera.forward, {0, 0, -1});
    EXPECT_NEAR(camera.desc.lens.fov_y, 0.9, 1e-4);
}

TEST(AssimpLights, OfLightWaveAreDistantOrPointsAsNumberedAndAreaLightsAreLeftOut) {
    const Scratch scratch;
    scratch.write("floor.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
    const auto scene = [&](const std::string& type) {
        return scratch.write(
            "a.lws", "LWSC\n3\n\nLoadObjectLayer 1 floor.off\n\nAddLight\nLightName lamp\nLightType " + type + "\n\n");
    };
    EXPECT_EQ(aimed_in(level_from(scene("0")), NodeKind::light).desc.light.type, LightType::directional);
    EXPECT_EQ(aimed_in(level_from(scene("1")), NodeKind::light).desc.light.type, LightType::point);
    EXPECT_THAT(warnings_from(scene("4")), HasSubstr("lights that Assimp misreads"));
}

TEST(AssimpLights, OfX3dMeasureTheirConesFromTheAxis) {
    const Scratch scratch;
    const Level level = level_from(scratch.write("a.x3d", R"(<?xml version="1.0"?><X3D><Scene>
        <Shape><IndexedFaceSet coordIndex="0 1 2 -1"><Coordinate point="0 0 0 1 0 0 0 1 0"/></IndexedFaceSet></Shape>
        <Transform translation="5 0 0"><SpotLight DEF="spot" location="0 3 0" direction="0 -1 0" beamWidth="0.25" cutOffAngle="0.5"/></Transform>
        </Scene></X3D>)"));
    const Aimed spot = aimed_in(level, NodeKind::light);
    expect_at(spot.position, {5, 3, 0});
    expect_at(spot.forward, {0, -1, 0});
    expect_at({spot.desc.light.inner_angle, spot.desc.light.outer_angle, 0}, {0.25F, 0.5F, 0});
}

TEST(AssimpLights, OfX3dHaveNoAddressForANameAndAreNotPiledUpWhenUsedAgain) {
    const Scratch scratch;
    const std::string scene = R"(<?xml version="1.0"?><X3D><Scene>
        <Shape><IndexedFaceSet coordIndex="0 1 2 -1"><Coordinate point="0 0 0 1 0 0 0 1 0"/></IndexedFaceSet></Shape>
        <PointLight location="0 3 0"/><PointLight DEF="lamp"/><Transform translation="5 0 0"><PointLight USE="lamp"/></Transform>
        </Scene></X3D>)";
    const Path path = scratch.write("a.x3d", scene);
    EXPECT_TRUE(bytes_of({{path}}) == bytes_of({{scratch.write("elsewhere/a.x3d", scene)}}));
    const Level level = level_from(path);
    std::vector<std::string> names;
    for (const NodeDesc& node : level.nodes()) {
        if (node.kind == NodeKind::light) names.push_back(node.name);
    }
    EXPECT_THAT(names, testing::UnorderedElementsAre("", "lamp"));
    EXPECT_THAT(warnings_from(path), HasSubstr("lights that Assimp misreads"));
}

TEST(AssimpLights, OfOpenGexAreLeftOutWithAWarningAndItsCameraIsKept) {
    const Scratch scratch;
    const Path path = scratch.write("a.ogex", R"(Metric (key = "up") {string {"y"}}
GeometryNode $floor { Name {string {"floor"}} ObjectRef {ref {$mesh}} }
CameraNode $eye { Name {string {"eye"}} ObjectRef {ref {$lens}} }
LightNode $lamp { Name {string {"lamp"}} ObjectRef {ref {$bulb}} }
GeometryObject $mesh { Mesh (primitive = "triangles") {
VertexArray (attrib = "position") { float[3] {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}} }
IndexArray { unsigned_int32[3] {{0, 1, 2}} } } }
CameraObject $lens { Param (attrib = "fov") {float {1.0472}} }
LightObject $bulb (type = "point") { Color (attrib = "light") {float[3] {{1.0, 1.0, 1.0}}} }
)");
    const Level level = level_from(path);
    expect_at(aimed_in(level, NodeKind::camera).forward, {0, 0, -1});
    EXPECT_EQ(std::ranges::count(level.nodes(), NodeKind::light, &NodeDesc::kind), 0);
    EXPECT_THAT(warnings_from(path), HasSubstr("lights that Assimp misreads"));
}

}  // namespace
}  // namespace leafbin::test
