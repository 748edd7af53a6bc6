// glTF as tools write it.
#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <gmock/gmock.h>
#include <meshoptimizer.h>
#include <webp/encode.h>

#include <nlohmann/json.hpp>

#include "cli/inspect/gather.h"
#include "compiler/import/gltf/meshopt_v1.h"
#include "compiler/support/base64.h"
#include "compiler/support/text.h"
#include "leafbin/scene.h"
#include "runtime/math/geometry.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using Json = nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;

// It starts as a 3 by 2 rectangle that faces +Z.
class Gltf : public testing::Test {
protected:
    Gltf() {
        primitive()["attributes"]["POSITION"] = accessor(rectangle, "VEC3");
        primitive()["indices"] = accessor<std::uint16_t>({0, 1, 2, 0, 2, 3}, "SCALAR");
    }

    Json& primitive() { return json["meshes"][0]["primitives"][0]; }
    Json& node() { return json["nodes"][0]; }

    std::size_t view(std::span<const std::byte> bytes) {
        json["buffers"].push_back(
            {{"uri", "data:application/octet-stream;base64," + to_base64(bytes)}, {"byteLength", bytes.size()}});
        json["bufferViews"].push_back({{"buffer", json["buffers"].size() - 1}, {"byteLength", bytes.size()}});
        return json["bufferViews"].size() - 1;
    }

    template <class T = float>
    std::size_t accessor(const std::vector<T>& values, const std::string& type) {
        const std::size_t width = type == "SCALAR" ? 1 : type[3] - '0';
        json["accessors"].push_back({{"bufferView", view(std::as_bytes(std::span(values)))},
                                     {"componentType", sizeof(T) == 4 ? 5126 : 5123},
                                     {"count", values.size() / width},
                                     {"type", type}});
        return json["accessors"].size() - 1;
    }

    // Replaces a buffer view's bytes by a stream of meshopt's version 1. Every column of the stream is literal, and
    // holds the zigzag-coded delta of each byte.
    void compress_view(std::size_t index, std::span<const std::byte> elements, std::size_t stride,
                       const std::string& filter) {
        std::vector<std::uint8_t> stream{0xA1};
        stream.resize(1 + stride / 4, 0xFF);
        for (std::size_t column = 0; column < stride; ++column) {
            int before = 0;
            for (std::size_t at = column; at < elements.size(); at += stride) {
                const int byte = std::to_integer<int>(elements[at]);
                const auto delta = static_cast<std::int8_t>(byte - before);
                stream.push_back(static_cast<std::uint8_t>(delta < 0 ? -2 * delta - 1 : 2 * delta));
                before = byte;
            }
        }
        // A tail of zeros starts every byte at zero, and asks for deltas of single bytes.
        stream.resize(stream.size() + 24);
        const std::size_t buffer = view(std::as_bytes(std::span(stream)));
        json["buffers"][index].erase("uri");
        json["bufferViews"][index]["extensions"]["KHR_meshopt_compression"] = {
            {"buffer", buffer},     {"byteLength", stream.size()},
            {"byteStride", stride}, {"count", elements.size() / stride},
            {"mode", "ATTRIBUTES"}, {"filter", filter}};
        json["extensionsRequired"] = {"KHR_meshopt_compression"};
    }

    // Animates the first node by a cubic spline, and returns its transform at each of the moments.
    std::vector<Mat4> spline_poses(const std::string& path, const std::vector<float>& times,
                                   const std::vector<float>& values, const std::vector<double>& moments) {
        node()["name"] = "mover";
        json["animations"][0]["channels"][0] = {{"sampler", 0}, {"target", {{"node", 0}, {"path", path}}}};
        json["animations"][0]["samplers"][0] = {{"input", accessor(times, "SCALAR")},
                                                {"output", accessor(values, path == "rotation" ? "VEC4" : "VEC3")},
                                                {"interpolation", "CUBICSPLINE"}};
        Scene scene;
        EXPECT_TRUE(scene.add_level(level_from(file(), {.strict = true})));
        std::vector<Mat4> poses;
        for (const double seconds : moments) {
            scene.animate(seconds);
            scene.update();
            poses.push_back(scene.world(scene.find("mover")));
        }
        return poses;
    }

    // Gives the rectangle this material, texture coordinates, and a texture 0 that is the named image.
    void use_material(const std::string& material, const std::string& image) {
        primitive()["material"] = 0;
        primitive()["attributes"]["TEXCOORD_0"] = accessor({0, 0, 1, 0, 1, 1, 0, 1}, "VEC2");
        json["materials"][0] = Json::parse(material);
        json["textures"][0]["source"] = 0;
        json["images"][0]["uri"] = image;
    }

    static Image image_of(const Level& level, const TextureMap& map) {
        if (map.texture == none) throw std::runtime_error("the map has no texture");
        const Texture& texture = level.textures()[map.texture];
        return image_of_mip(texture.format, texture.mips[0]);
    }

    Path file() const { return scratch.write("a.gltf", json.dump()); }

    void expect_surface(double area) const {
        const Level level = level_from(file(), {.strict = true});
        EXPECT_NEAR(area_of(level), area, 1e-3);
        for (const FoundTriangle& triangle : triangles_of(level)) EXPECT_GT(doubled_normal(triangle.corners).z, 0);
        for (const Vertex& vertex : vertices_of(level)) EXPECT_NEAR(vertex.normal.z, 1, 1e-3);
    }

    const std::vector<float> rectangle{0, 0, 0, 3, 0, 0, 3, 2, 0, 0, 2, 0};
    Scratch scratch;
    Json json = Json::parse(R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}]})");
};

TEST_F(Gltf, AMirroredNodeKeepsItsFrontFaces) {
    primitive()["attributes"]["NORMAL"] = accessor({0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1}, "VEC3");
    node()["scale"] = {-2, 1, 1};
    expect_surface(12);
}

TEST_F(Gltf, MissingNormalsAreFlat) {
    primitive()["attributes"]["POSITION"] = accessor({0, 0, 0, 3, 0, 0, 3, 2, 0, 0, 2, 0.5F}, "VEC3");
    EXPECT_EQ(level_from(file()).vertex_buffers()[0].vertex_count, 6U);
    EXPECT_EQ(level_from(file(), {.crease_angle = 60}).vertex_buffers()[0].vertex_count, 4U);
}

TEST_F(Gltf, VertexDataThatIsLostIsWarnedOf) {
    primitive()["attributes"]["COLOR_0"] = accessor(rectangle, "VEC3");
    primitive()["attributes"]["COLOR_1"] = accessor(rectangle, "VEC3");
    primitive()["attributes"]["TEXCOORD_2"] = accessor(std::vector<float>(8), "VEC2");
    EXPECT_THAT(warnings_from(file()), AllOf(HasSubstr("COLOR_1"), HasSubstr("TEXCOORD_2"), HasSubstr("colour")));
}

TEST_F(Gltf, StripsAndFans) {
    primitive().erase("indices");
    primitive()["mode"] = 6;
    expect_surface(6);
    primitive()["mode"] = 5;
    primitive()["indices"] = accessor<std::uint16_t>({0, 1, 3, 2}, "SCALAR");
    expect_surface(6);
}

TEST_F(Gltf, QuantizedPositions) {
    primitive()["attributes"]["POSITION"] =
        accessor<std::uint16_t>({0, 0, 0, 65535, 0, 0, 65535, 65535, 0, 0, 65535, 0}, "VEC3");
    json["accessors"].back()["normalized"] = true;
    json["extensionsRequired"] = {"KHR_mesh_quantization"};
    node()["scale"] = {3, 2, 1};
    expect_surface(6);
}

TEST_F(Gltf, SparseAccessors) {
    const Json places{{"bufferView", view(std::as_bytes(std::span<const std::uint16_t>({{1, 2}})))},
                      {"componentType", 5123}};
    const Json values{{"bufferView", view(std::as_bytes(std::span<const float>({{5, 0, 0, 5, 2, 0}})))}};
    json["accessors"][0]["sparse"] = {{"count", 2}, {"indices", places}, {"values", values}};
    expect_surface(10);
}

TEST_F(Gltf, MeshoptCompression) {
    std::vector<unsigned char> encoded(meshopt_encodeVertexBufferBound(4, 12));
    encoded.resize(meshopt_encodeVertexBuffer(encoded.data(), encoded.size(), rectangle.data(), 4, 12));
    const std::size_t compressed = view(std::as_bytes(std::span(encoded)));
    json["buffers"][0].erase("uri");
    json["bufferViews"][0]["extensions"]["EXT_meshopt_compression"] = {{"buffer", compressed},
                                                                       {"byteLength", encoded.size()},
                                                                       {"byteStride", 12},
                                                                       {"count", 4},
                                                                       {"mode", "ATTRIBUTES"}};
    expect_surface(6);
}

TEST_F(Gltf, DracoCompression) {
    draco::TriangleSoupMeshBuilder builder;
    builder.Start(1);
    const int positions = builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
    builder.SetAttributeValuesForFace(positions, draco::FaceIndex(0), rectangle.data(), &rectangle[3], &rectangle[6]);
    draco::EncoderBuffer encoded;
    ASSERT_TRUE(draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &encoded).ok());
    const std::size_t compressed = view(std::as_bytes(std::span(encoded.data(), encoded.size())));
    primitive()["extensions"]["KHR_draco_mesh_compression"] = {{"bufferView", compressed},
                                                               {"attributes", {{"POSITION", 0}}}};
    expect_surface(3);
}

TEST_F(Gltf, GpuInstancing) {
    node()["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
        accessor({0, 0, 0, 10, 0, 0, 20, 0, 0}, "VEC3");
    expect_surface(18);
}

TEST_F(Gltf, PercentEncodedUrisWebpSamplersAndTextureTransforms) {
    scratch.write("my data.bin", as_text(std::as_bytes(std::span(rectangle))));
    json["buffers"][0]["uri"] = "my%20data.bin";
    std::uint8_t* webp = nullptr;
    const std::size_t size = WebPEncodeLosslessRGB(std::array<std::uint8_t, 3>{10, 200, 30}.data(), 1, 1, 3, &webp);
    scratch.write("gr\xC3\xBCn.webp", {reinterpret_cast<const char*>(webp), size});
    WebPFree(webp);
    json.update(Json::parse(
        R"({"images": [{"uri": "gr%C3%BCn.webp"}], "samplers": [{"wrapS": 33071, "wrapT": 33648, "magFilter": 9728, "minFilter": 9985}],
        "textures": [{"sampler": 0, "extensions": {"EXT_texture_webp": {"source": 0}}}],
        "materials": [{"name": "leaf", "alphaMode": "MASK", "alphaCutoff": 0.25, "doubleSided": true, "emissiveTexture": {"index": 0},
            "pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": {"KHR_texture_transform": {"offset": [1, 2], "rotation": 3, "texCoord": 1}}}}}]})"));
    primitive()["material"] = 0;
    const Level level = level_from(file(), {.strict = true});
    const Material& material = level.materials()[0];
    EXPECT_EQ(
        material.maps[0],
        (TextureMap{
            0, 1, Wrap::clamp, Wrap::mirror, Filter::nearest, Filter::linear, MipFilter::nearest, {1, 2}, {1, 1}, 3}));
    EXPECT_TRUE(material.two_sided && material.alpha == AlphaMode::mask && material.alpha_cutoff == 0.25F);
    ASSERT_EQ(level.textures().size(), 1U);
    EXPECT_THAT(decode_mip(level.textures()[0].format, level.textures()[0].mips[0]),
                testing::ElementsAre(10, 200, 30, 255));
}

TEST_F(Gltf, WhatMovesStaysOutOfTheTreeWithItsKeysAndExtras) {
    json["nodes"] = Json::parse(
        R"([{"translation": [0, 10, 0], "children": [1, 2, 3, 4]}, {"name": "door", "mesh": 0, "extras": {"key": "gold", "locks": 2}},
        {"name": "spawn", "translation": [1, 0, 0]}, {"name": "spawn", "camera": 0}, {"name": "lamp", "extensions": {"KHR_lights_punctual": {"light": 0}}}])");
    json.update(Json::parse(R"({"cameras": [{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 1}}],
                                "extensions": {"KHR_lights_punctual": {"lights": [{"type": "spot", "intensity": 7}]}}})"));
    json["animations"][0]["channels"][0] = {{"sampler", 0}, {"target", {{"node", 1}, {"path", "translation"}}}};
    json["animations"][0]["samplers"][0] = {{"input", accessor({0, 2}, "SCALAR")},
                                            {"output", accessor({0, 0, 0, 8, 0, 0}, "VEC3")}};
    const Level level = level_from(file());
    EXPECT_EQ(level.leaf_count(), 0U);
    Scene scene;
    ASSERT_TRUE(scene.add_level(level));
    scene.animate(0.5);
    scene.update();
    EXPECT_EQ(scene.bounds(scene.find("door")), (Box{{2, 10, 0}, {5, 12, 0}}));
    EXPECT_THAT(scene.desc(scene.find("door"))->properties,
                testing::ElementsAre(Property{"key", "gold"}, Property{"locks", "2"}));
    EXPECT_EQ(scene.world(scene.find("spawn")).column(3), (Vec3{1, 10, 0}));
    EXPECT_EQ(scene.desc(scene.find("spawn.2"))->lens.fov_y, 0.5F);
    EXPECT_EQ(scene.desc(scene.find("lamp"))->light.intensity, 7);
}

// The answers are from the Hermite formula in appendix C of the glTF 2.0 specification.
TEST_F(Gltf, ACubicSplineFollowsItsTangents) {
    // Each key is an in-tangent, a value and an out-tangent along X. The two tangents of 99 must not be used.
    std::vector<float> values;
    for (const float x : {99.0F, 0.0F, 4.0F, -2.0F, 8.0F, 6.0F, 10.0F, 2.0F, 99.0F})
        values.insert(values.end(), {x, 0, 0});
    const std::vector<Mat4> poses = spline_poses("translation", {1, 3, 4}, values, {0.5, 1.5, 2, 3, 3.5, 4, 1.125});
    const std::array wanted{0.0, 2.5625, 5.5, 8.0, 4.5, 2.0};
    for (std::size_t k = 0; k < wanted.size(); ++k) EXPECT_NEAR(poses[k].column(3).x, wanted[k], 1e-5) << k;
    EXPECT_NEAR(poses.back().column(3).x, 0.544, 0.05) << "between two samples of the curve";
}

TEST_F(Gltf, ACubicSplineOfRotationsIsNormalised) {
    // Half a turn about Z, with no tangents. A quarter of the way through, the quaternion is (0, 0, 5, 27) / 32.
    const std::vector<float> values{0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0};
    const std::vector<Mat4> poses = spline_poses("rotation", {0, 4}, values, {1, 2});
    EXPECT_LT(length(poses[0].column(0) - Vec3{704, 270, 0} / 754.0F), 1e-5);
    EXPECT_LT(length(poses[1].column(0) - Vec3{0, 1, 0}), 1e-5);
}

TEST_F(Gltf, KhrMeshoptCompressionMayBeRequiredAndUseVersion1) {
    compress_view(0, std::as_bytes(std::span(rectangle)), 12, "NONE");
    expect_surface(6);
}

// The answers are from appendix B of KHR_meshopt_compression. A colour is Y, Co, Cg and an alpha whose highest bit
// marks the precision.
TEST(MeshoptColorFilter, DecodesEachWidthAndPrecision) {
    // One colour of 8 bits, and one of 4.
    std::vector<std::uint8_t> narrow{120, 50, 256 - 20, 0x80 | 32, 8, 256 - 3, 2, 0x8 | 5};
    undo_color_filter(std::as_writable_bytes(std::span(narrow)), 4);
    EXPECT_THAT(narrow, testing::ElementsAre(190, 100, 90, 64, 3 * 17, 10 * 17, 9 * 17, 11 * 17));
    // One colour of 16 bits, and one of 10.
    std::vector<std::uint16_t> wide{40000, 10000, 65536 - 6000, 0x8000 | 4096, 512, 65536 - 100, 200, 0x200 | 511};
    undo_color_filter(std::as_writable_bytes(std::span(wide)), 8);
    EXPECT_THAT(wide, testing::ElementsAre(56000, 34000, 36000, 8192, 13581, 45612, 26393, 65535));
}

TEST_F(Gltf, MeshoptsColourFilterIsUndone) {
    // The two corners at y = 0 are (190, 100, 90), and the other two are (51, 170, 153).
    const std::vector<std::uint8_t> filtered{120, 50, 236, 255, 120, 50, 236, 255, 8, 253, 2, 15, 8, 253, 2, 15};
    const std::size_t colors = view(std::as_bytes(std::span(filtered)));
    compress_view(colors, std::as_bytes(std::span(filtered)), 4, "COLOR");
    primitive()["attributes"]["COLOR_0"] = json["accessors"].size();
    json["accessors"].push_back(
        {{"bufferView", colors}, {"componentType", 5121}, {"normalized", true}, {"count", 4}, {"type", "VEC4"}});
    const std::vector<Vertex> vertices = vertices_of(level_from(file(), {.strict = true}));
    ASSERT_FALSE(vertices.empty());
    for (const Vertex& vertex : vertices) {
        const Vec3 wanted = vertex.position.y == 0 ? Vec3{190, 100, 90} : Vec3{51, 170, 153};
        EXPECT_LT(length(vertex.color.xyz() - wanted / 255.0F), 0.01);
    }
}

TEST_F(Gltf, AShearedDynamicNodeLandsWhereAStaticOneWould) {
    json["nodes"] = Json::parse(
        R"([{"scale": [3, 1, -1], "children": [1]}, {"name": "crate", "mesh": 0, "rotation": [0.1, 0.2, 0.3, 0.927]}])");
    const std::vector<Vertex> merged = vertices_of(level_from(file()));
    Scene scene;
    ASSERT_TRUE(scene.add_level(level_from(file(), {.dynamic = {"cr?t*"}})));
    scene.update();
    for (const Vec3 corner : {Vec3{3, 0, 0}, Vec3{0, 2, 0}}) {
        const Vec3 placed = transform_point(scene.world(scene.find("crate")), corner);
        EXPECT_TRUE(std::ranges::any_of(merged, [&](const Vertex& v) { return length(v.position - placed) < 1e-4; }));
    }
}

TEST_F(Gltf, PatternsMarkCollisionAndDetailAreas) {
    json["nodes"] = Json::parse(
        R"([{"children": [1, 2, 3]}, {"name": "wall", "mesh": 0}, {"name": "col_fence", "mesh": 0, "translation": [0, 0, 1]},
                                    {"name": "block", "mesh": 0, "translation": [9, 0, 0]}])");
    View view(level_from(file(), {.strict = true, .collision_only = {"col_*"}, .detail_areas = {"block=12"}}));
    view.cull(camera_at({5, 1, 20}, {5, 1, 0}));
    EXPECT_EQ(view.triangle_count(), 2U);
    EXPECT_EQ(nearest_hit(view.level(), {{1, 1, 5}, {0, 0, -1}})->t, 4);
    ASSERT_EQ(view.detail_areas().size(), 1U);
    EXPECT_EQ(view.level().detail_areas()[0].value, 12U);
    EXPECT_EQ(view.level().detail_areas()[0].bounds, (Box{{9, 0, 0}, {12, 2, 0}}));
    EXPECT_TRUE(level_from(file(), {.collision_only = {"default"}}).materials()[0].collision_only);
    EXPECT_THAT(warnings_from(file(), {.dynamic = {"nothing*"}}), HasSubstr("matches no node"));
}

TEST_F(Gltf, BrokenFilesAreRefusedWithTheCause) {
    const Json whole = json;
    for (const auto& [place, value, cause] : {std::tuple("/extensionsRequired", Json{"ACME_shapes"}, "ACME_shapes"),
                                              {"/accessors/0/count", 5, "past the end"},
                                              {"/accessors/0/count", 3, "vertex 3"},
                                              {"/nodes/0/children", Json::array({0}), "own ancestor"},
                                              {"/nodes/0/mesh", -1, "not an index"},
                                              {"/buffers/0/uri", "gone.bin", "gone.bin"},
                                              {"/bufferViews/0/byteLength", 480, "cut short"},
                                              {"/nodes/0/scale", "big", "3 numbers"},
                                              {"/nodes/0/translation", Json{1e30, 0, 0}, "not within"},
                                              {"/accessors/1/count", 900'000'000, "limit"}}) {
        json = whole;
        json[Json::json_pointer(place)] = value;
        EXPECT_THAT(error_from(file()), AllOf(HasSubstr("a.gltf"), HasSubstr(cause)));
    }
    EXPECT_THAT(error_from(scratch.write("a.gltf", whole.dump().substr(0, 200))), HasSubstr("cut short"));
    EXPECT_THAT(error_from(scratch.write("a.gltf", std::string(100'000, '['))), HasSubstr("limit"));
    json = whole;
    for (std::size_t k = 0; k < 2000; ++k) json["nodes"][k]["children"] = {k + 1};
    EXPECT_THAT(error_from(file()), HasSubstr("limit of 1000 deep"));
}

TEST_F(Gltf, TheExtrasOfMaterialsMeshesAndTheSceneAreKept) {
    primitive()["material"] = 0;
    json["materials"][0]["extras"] = {{"footstep", "gravel"}};
    json["meshes"][0]["extras"] = {{"navmesh", true}};
    json["scenes"][0].update({{"name", "cellar"}, {"extras", {{"music", "drip"}}}});
    const Level level = level_from(file(), {.strict = true});
    EXPECT_THAT(level.materials()[0].properties, testing::ElementsAre(Property{"footstep", "gravel"}));
    ASSERT_EQ(level.nodes().size(), 2U);
    EXPECT_THAT(level.nodes().front().properties, testing::ElementsAre(Property{"navmesh", "true"}));
    EXPECT_EQ(level.nodes().back().name, "cellar");
    EXPECT_THAT(level.nodes().back().properties, testing::ElementsAre(Property{"music", "drip"}));
}

TEST_F(Gltf, MorphTargetsAreAppliedWithTheWeightsOfTheNodeOrElseTheMesh) {
    primitive()["targets"][0]["POSITION"] = accessor({0, 0, 4, 0, 0, 4, 0, 0, 4, 0, 0, 4}, "VEC3");
    json["meshes"][0]["weights"] = {0.5};
    EXPECT_EQ(level_from(file()).bounds(), (Box{{0, 0, 2}, {3, 2, 2}}));
    node()["weights"] = {0.25};
    EXPECT_EQ(level_from(file()).bounds(), (Box{{0, 0, 1}, {3, 2, 1}}));
}

TEST_F(Gltf, AnInvisibleNodeIsLeftOut) {
    json["nodes"][1] = {
        {"mesh", 0}, {"translation", {9, 0, 0}}, {"extensions", {{"KHR_node_visibility", {{"visible", false}}}}}};
    json["scenes"][0]["nodes"] = {0, 1};
    EXPECT_EQ(level_from(file()).bounds(), (Box{{0, 0, 0}, {3, 2, 0}}));
}

TEST_F(Gltf, ARequiredExtensionThatOnlyRefinesAMaterialIsAWarning) {
    primitive()["material"] = 0;
    json["materials"][0]["extensions"]["KHR_materials_ior"]["ior"] = 1.4;
    json["extensionsRequired"] = {"KHR_materials_ior"};
    EXPECT_NEAR(area_of(level_from(file())), 6, 1e-6);
    EXPECT_THAT(warnings_from(file()), HasSubstr("KHR_materials_ior"));
}

TEST_F(Gltf, ARequiredBasisTextureThatCannotBeReadCostsOnlyTheTexture) {
    use_material(R"({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}})", "moss.ktx2");
    json["textures"][0] = Json::parse(R"({"extensions": {"KHR_texture_basisu": {"source": 0}}})");
    json["extensionsRequired"] = {"KHR_texture_basisu"};
    EXPECT_NEAR(area_of(level_from(file(), {.render_data = false})), 6, 1e-6);
    EXPECT_NEAR(area_of(level_from(file())), 6, 1e-6);
    EXPECT_THAT(warnings_from(file()), HasSubstr("moss.ktx2"));
}

TEST_F(Gltf, AnOcclusionMapIsKept) {
    scratch.write_png("shade.png", {90, 90, 90, 255});
    use_material(R"({"occlusionTexture": {"index": 0, "strength": 0.75}})", "shade.png");
    const Level level = level_from(file(), {.strict = true, .lossless_textures = true});
    EXPECT_EQ(level.materials()[0].occlusion_strength, 0.75F);
    EXPECT_EQ(image_of(level, level.materials()[0].occlusion_map).pixels[0][0], 90);
}

// gltfpack stores texture coordinates in 12 bits of 16, and puts the scale that restores them in each map's transform.
TEST_F(Gltf, QuantizedCoordinatesOfAnOcclusionMapKeepTheirScale) {
    scratch.write_png("shade.png", {90, 90, 90, 255});
    use_material(R"({"occlusionTexture": {"index": 0, "texCoord": 1,
        "extensions": {"KHR_texture_transform": {"scale": [16, 16]}}}})",
                 "shade.png");
    primitive()["attributes"]["TEXCOORD_1"] = accessor<std::uint16_t>({0, 0, 4096, 0, 4096, 4096, 0, 4096}, "VEC2");
    json["accessors"].back()["normalized"] = true;
    json["extensionsRequired"] = {"KHR_mesh_quantization", "KHR_texture_transform"};
    const Level level = level_from(file(), {.strict = true});
    const TextureMap& map = level.materials()[0].occlusion_map;
    ASSERT_EQ(map.uv_set, 1);
    for (const Vertex& vertex : vertices_of(level)) {
        EXPECT_NEAR(vertex.uv1.x * map.scale.x, vertex.position.x / 3, 1e-3);
        EXPECT_NEAR(vertex.uv1.y * map.scale.y, vertex.position.y / 2, 1e-3);
    }
}

TEST_F(Gltf, GlassIsOpaqueWhereItsTransmissionMapIsBlack) {
    // Only the red channel counts, and that is zero except in the top left quarter.
    scratch.write_png("panes.png", {0, 255, 255, 255}, 4, {{255, 0, 0, 255}});
    use_material(R"({"extensions": {"KHR_materials_transmission":
        {"transmissionFactor": 1, "transmissionTexture": {"index": 0}}}})",
                 "panes.png");
    const Level level = level_from(file(), {.strict = true, .lossless_textures = true});
    const Material& glass = level.materials()[0];
    EXPECT_EQ(glass.alpha, AlphaMode::blend);
    EXPECT_EQ(glass.base_color.w, 1);
    const Image image = image_of(level, glass.maps[Material::base_color_map]);
    EXPECT_EQ(image.pixels.back()[3], 255);
    EXPECT_NEAR(image.pixels.front()[3], 255.0 / 4, 1);
}

}  // namespace
}  // namespace leafbin::test
