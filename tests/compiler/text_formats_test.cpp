// OBJ, MTL, PLY and STL as people really save them.
#include <gmock/gmock.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "cli/inspect/export_glb.h"
#include "compiler/support/bytes.h"
#include "compiler/support/text.h"
#include "runtime/math/geometry.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::HasSubstr;

const std::string clean_obj =
    "mtllib a.mtl\nv 0.5 0 0\nv 3.5 0 0\nv 3.5 2 0\nv 0.5 2 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl brick\nf 1/1 2/2 "
    "3/3 4/4\n";
const std::string clean_mtl = "newmtl brick\nKd 0.5 1 1\nmap_Kd brick.png\n";
const std::string clean_ply =
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\n"
    "property list uchar int vertex_indices\nend_header\n0.5 0 0\n3.5 0 0\n0.5 4 0\n3 0 1 2\n";
const std::string clean_stl =
    "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0.5 0 0\nvertex 3.5 0 0\nvertex 0.5 4 "
    "0\nendloop\nendfacet\nendsolid a\n";
const std::string clean_off = "OFF\n3 1 0\n0.5 0 0\n3.5 0 0\n0.5 4 0\n3 0 1 2\n";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

std::string widened(const std::string& text, std::size_t before, std::size_t after) {
    std::string wide;
    for (const char c : text) wide.append(before, '\0').append(1, c).append(after, '\0');
    return wide;
}

std::vector<std::string> respellings(const std::string& text) {
    return {"\xEF\xBB\xBF" + text,
            "\xFF\xFE" + widened(text, 0, 1),
            "\xFE\xFF" + widened(text, 1, 0),
            widened(text, 0, 1),
            "\xFF\xFE\0\0"s + widened(text, 0, 3),
            replaced(text, "\n", "\r\n"),
            replaced(text, "\n", "\r"),
            replaced(text, "\n", " \n\t "),
            replaced(text, " ", " \t"),
            text.substr(0, text.size() - 1),
            replaced(text, "0.5", "+5e-1")};
}

class TextFormats : public testing::Test {
protected:
    TextFormats() {
        scratch.write_png("brick.png", {200, 80, 40, 255});
        scratch.write("a.mtl", clean_mtl);
    }

    std::vector<std::byte> bytes(const std::string& name, const std::string& text) const {
        return bytes_of({{scratch.write(name, text)}}, {.strict = true});
    }
    Level obj(const std::string& text, const CompileOptions& options = {}) const {
        return level_from(scratch.write("a.obj", text), options);
    }

    Level with_mtl(const std::string& text, const CompileOptions& options = {}) const {
        scratch.write("a.mtl", text);
        return obj(clean_obj, options);
    }

    Scratch scratch;
};

TEST_F(TextFormats, EncodingLineEndsAndIndentationChangeNothing) {
    for (const auto& [name, clean] :
         {std::pair("a.obj", clean_obj), {"a.ply", clean_ply}, {"a.stl", clean_stl}, {"a.off", clean_off}}) {
        EXPECT_NEAR(area_of(level_from(scratch.write(name, clean))), 6, 1e-6);
        for (const std::string& text : respellings(clean)) EXPECT_TRUE(bytes(name, text) == bytes(name, clean)) << text;
    }
    const std::vector<std::byte> expected = bytes("a.obj", clean_obj);
    for (const std::string& text : respellings(clean_mtl)) {
        scratch.write("a.mtl", text);
        EXPECT_TRUE(bytes("a.obj", clean_obj) == expected) << text;
    }
    EXPECT_FALSE(bytes("a.obj", replaced(clean_obj, "3.5", "3.6")) == expected);
}

TEST_F(TextFormats, CaseCommentsContinuationsAndNumberSpellingsChangeNothing) {
    for (const auto& [from, to] : {std::pair("0.5", ".5"),
                                   {"0.5", "0,5"},
                                   {"3.5", "0.35D+01"},
                                   {"\nv", "\nV"},
                                   {"\n", " # note\n"},
                                   {"\nv 3.5", "\n# C:\\\nv 3.5"},
                                   {"2/2 ", "2/2 \\\n"},
                                   {"4/4", "-1/-1"},
                                   {"a.mtl", "A.MTL"},
                                   {"a.mtl", "\"a.mtl\""},
                                   {" 0\nv ", " 0 1 1 1 1\nv "}}) {
        EXPECT_TRUE(bytes("a.obj", replaced(clean_obj, from, to)) == bytes("a.obj", clean_obj)) << to;
    }
    EXPECT_TRUE(bytes("A.STL", replaced(replaced(replaced(clean_stl, "vertex", "VERTEX"), "solid", "SOLID"), "facet",
                                        "FACET")) == bytes("a.stl", clean_stl));
}

TEST_F(TextFormats, ConcaveAndCollinearFacesKeepTheirShapeFromAnyCorner) {
    const std::vector<std::pair<std::vector<Vec2>, double>> shapes{
        {{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}, 3},
        {{{1, 0}, {2, 0}, {2, 2}, {3, 2}, {3, 3}, {0, 3}, {0, 2}, {1, 2}}, 5},
        {{{0, 0}, {3, 0}, {3, 1}, {2, 1}, {2, 2}, {1, 2}, {1, 3}, {0, 3}}, 6},
        {{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {3, 1}, {3, 2}, {0, 2}}, 6},
        {{{0, 0}, {3, 0}, {3, 3}, {0, 3}, {0, 0}, {1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}, 8}};
    for (const auto& [corners, area] : shapes) {
        for (std::size_t start = 0; start < corners.size(); ++start) {
            std::string text;
            std::string face = "f";
            for (std::size_t k = 0; k < corners.size(); ++k) {
                text += "v " + std::to_string(corners[k].x) + " " + std::to_string(corners[k].y) + " 0\n";
                face += " " + std::to_string((start + k) % corners.size() + 1);
            }
            const Level level = obj(text + face + "\n", {.repair = false});
            EXPECT_NEAR(area_of(level), area, 1e-6);
            EXPECT_EQ(triangles_of(level).size(), corners.size() - 2);
            for (const FoundTriangle& triangle : triangles_of(level)) EXPECT_GT(doubled_normal(triangle.corners).z, 0);
        }
    }
}

TEST_F(TextFormats, TexturesAreFoundHoweverTheyAreNamed) {
    scratch.write_png("Textures/Old Stone.png", {9, 9, 9, 255});
    scratch.write_png("elsewhere/far.png", {7, 7, 7, 255});
    scratch.write_png("caf\xC3\xA9.png", {5, 5, 5, 255});
    for (const std::string name :
         {"BRICK.PNG", "textures\\old stone.png", "C:\\Users\\artist\\brick.png", "/home/artist/brick.png",
          "\"brick.png\"", "Old Stone.png", "-s 2 2 1 -clamp on -bm 0.5 brick.png", "far.png", "caf\xE9.png"}) {
        EXPECT_EQ(with_mtl("newmtl brick\nmap_Kd " + name, {.texture_dirs = {scratch / "elsewhere"}, .strict = true})
                      .textures()
                      .size(),
                  1U)
            << name;
    }
}

TEST_F(TextFormats, AMissingOrFalseTextureIsAWarningAndNeverEmbedded) {
    scratch.write("secret.png", "a password, not a picture");
    scratch.write("cut.png", read_file(scratch / "brick.png").substr(0, 50));
    for (const std::string name : {"absent.png", "secret.png", "cut.png"}) {
        EXPECT_EQ(with_mtl("newmtl brick\nmap_Kd " + name).textures().size(), 0U);
        EXPECT_THAT(warnings_from(scratch / "a.obj"), AllOf(HasSubstr("a.obj"), HasSubstr(name)));
        EXPECT_THAT(error_from(scratch / "a.obj", {.strict = true}), HasSubstr(name));
    }
    with_mtl("newmtl brick\nmap_Kd absent.png");
    EXPECT_THAT(warnings_from(scratch / "a.obj"), HasSubstr((scratch / "textures").string()));
}

TEST_F(TextFormats, RootConfinesEveryRead) {
    const Path scene = scratch.write("job/a.obj", clean_obj);
    std::filesystem::create_symlink(scratch / "brick.png", scratch / "job/link.png");
    for (const std::string& name : {"../brick.png"s, (scratch / "brick.png").string(), "link.png"s}) {
        scratch.write("job/a.mtl", "newmtl brick\nmap_Kd " + name);
        EXPECT_EQ(level_from(scene).textures().size(), 1U);
        EXPECT_EQ(level_from(scene, {.root = scratch / "job"}).textures().size(), 0U);
    }
    EXPECT_THAT(error_from(scratch.write("job2/a.obj", clean_obj), {.root = scratch / "job"}), HasSubstr("outside"));
}

TEST_F(TextFormats, AlphaIsInferredFromOpacityAndTheTexture) {
    scratch.write_png("cutout.png", {9, 9, 9, 255}, 4, {{0, 0, 0, 0}});
    scratch.write_png("tinted.png", {9, 9, 9, 128});
    scratch.write_png("stencil.png", {255, 255, 255, 255}, 4, {{0, 0, 0, 255}});
    for (const auto& [lines, mode] : {std::pair("map_Kd brick.png", AlphaMode::opaque),
                                      {"d 0.5", AlphaMode::blend},
                                      {"Tr 0.5", AlphaMode::blend},
                                      {"d 1\nTr 1", AlphaMode::opaque},
                                      {"map_Kd cutout.png", AlphaMode::mask},
                                      {"map_Kd tinted.png", AlphaMode::blend},
                                      {"map_Kd brick.png\nmap_d stencil.png", AlphaMode::mask}}) {
        EXPECT_EQ(with_mtl("newmtl brick\n"s + lines).materials()[0].alpha, mode) << lines;
    }
}

TEST_F(TextFormats, MaterialsKeepTheirNamesAndAFaceWithNoneGetsNone) {
    scratch.write("a.mtl", "newmtl Material #1\nKd 1 0 0\nnewmtl Material #2\nKd 0 1 0\nnewmtl gr\xFCn\nKd 0 0 1\n");
    EXPECT_EQ(obj(replaced(clean_obj, "brick", "Material #2")).materials()[0].base_color.y, 1);
    EXPECT_EQ(obj(replaced(clean_obj, "brick", "gr\xFCn")).materials()[0].name, "gr\xC3\xBCn");
    EXPECT_EQ(obj(replaced(clean_obj, "usemtl brick\n", "")).materials()[0].base_color, (Vec4{1, 1, 1, 1}));
}

TEST_F(TextFormats, SmoothingGroupsDecideWhichEdgesAreHardWhateverTheirAngle) {
    // Two quads meet at a ridge. They share its two vertices only if it is smooth.
    const auto vertex_count = [&](const std::string& height, const std::string& left, const std::string& right) {
        const std::string vertices =
            "v -1 0 0\nv -1 0 1\nv 0 " + height + " 1\nv 0 " + height + " 0\nv 1 0 1\nv 1 0 0\n";
        return obj(vertices + left + "\nf 1 2 3 4\n" + right + "\nf 4 3 5 6\n").vertex_buffers()[0].vertex_count;
    };
    // With no groups, the crease angle makes the low ridge smooth and the high one hard.
    EXPECT_EQ(vertex_count("0.1", "", ""), 6U);
    EXPECT_EQ(vertex_count("2", "", ""), 8U);
    EXPECT_EQ(vertex_count("0.1", "s off", ""), 8U);
    EXPECT_EQ(vertex_count("0.1", "s 1", "s 2"), 8U);
    EXPECT_EQ(vertex_count("2", "s 1", ""), 6U);
}

TEST_F(TextFormats, RoughnessAndMetalnessMapsShareOneTexture) {
    scratch.write_png("rough.png", {70, 70, 70, 255});
    scratch.write_png("metal.png", {210, 210, 210, 255});
    const Level level =
        with_mtl("newmtl brick\nmap_Pr rough.png\nmap_Pm metal.png\n", {.strict = true, .lossless_textures = true});
    const Material& material = level.materials()[0];
    EXPECT_EQ(std::pair(material.roughness, material.metallic), std::pair(1.0F, 1.0F));
    ASSERT_EQ(level.textures().size(), 1U);
    EXPECT_EQ(material.maps[Material::metallic_roughness_map].texture, 0U);
    const Texture& texture = level.textures()[0];
    EXPECT_THAT(image_of_mip(texture.format, texture.mips[0]).pixels[0],
                testing::ElementsAre(testing::_, 70, 210, 255));
}

TEST_F(TextFormats, AColourOverOneIsExportedWithinGltfsRange) {
    const Level level = with_mtl("newmtl brick\nKd 1.5 0.5 1\n");
    const std::vector<std::byte> glb = export_glb(gather_tree(level), {});
    // The JSON's length is at byte 12 of a GLB file, and its text starts at byte 20.
    const auto json = nlohmann::json::parse(as_text(glb).substr(20, load_at<std::uint32_t>(glb, 12)));
    const auto color =
        json.at("materials").at(0).at("pbrMetallicRoughness").at("baseColorFactor").get<std::vector<double>>();
    EXPECT_THAT(color, testing::ElementsAre(1, 0.5, 1, 1));
}

TEST_F(TextFormats, WhatIsDroppedIsCounted) {
    const Path scene =
        scratch.write("a.obj", clean_obj + "l 1 2\nl 2 3\np 1\nv nan 0 0\nv 1.#INF 0 0\nf 1 2 5\nf 1 2 6\n");
    EXPECT_THAT(warnings_from(scene),
                HasSubstr("a.obj: dropped lines (2), points (1), triangles that are not finite (2)"));
    EXPECT_NEAR(area_of(level_from(scene)), 6, 1e-6);
}

TEST_F(TextFormats, AFileThatIsEmptyCutShortOrOutOfRangeIsRefusedByName) {
    const std::string binary_stl = std::string(80, ' ') + "\2\0\0\0"s + std::string(60, '\0');
    for (const auto& [name, text, cause] :
         {std::tuple("a.obj", ""s, "empty"),
          {"a.obj", "v 0 0 0\n", "no triangles"},
          {"a.obj", clean_obj + "v 1 2", "cut short"},
          {"a.obj", clean_obj + "f 1/1 2/2", "cut short"},
          {"a.obj", clean_obj + "f 1 2 9\n", "vertex 9"},
          {"a.obj", clean_obj + "v 1 x 2\n", "line 12"},
          {"a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", "zero area"},
          {"a.ply", clean_ply.substr(0, clean_ply.size() - 3), "cut short"},
          {"a.ply", replaced(clean_ply, "0 1 2", "0 1 7"), "vertex 7"},
          {"a.ply", replaced(clean_ply, "vertex 3", "vertex 4000000000"), "cut short"},
          {"a.stl", clean_stl.substr(0, 70), "cut short"},
          {"a.stl", binary_stl, "cut short"},
          {"a.xyz", "?", "cannot read"}}) {
        EXPECT_THAT(error_from(scratch.write(name, text)), AllOf(HasSubstr(name), HasSubstr(cause)));
    }
}

TEST_F(TextFormats, BinaryPlyReadsInEitherByteOrder) {
    for (const bool big : {false, true}) {
        std::string file = replaced(clean_ply.substr(0, clean_ply.find("0.5")), "ascii",
                                    big ? "binary_big_endian" : "binary_little_endian");
        const auto put = [&](auto number) {
            std::string raw(sizeof number, '\0');
            std::memcpy(raw.data(), &number, sizeof number);
            file += big ? std::string(raw.rbegin(), raw.rend()) : raw;
        };
        for (const float x : {0.5F, 0.0F, 0.0F, 3.5F, 0.0F, 0.0F, 0.5F, 4.0F, 0.0F}) put(x);
        put('\3');
        for (const int index : {0, 1, 2}) put(index);
        EXPECT_TRUE(bytes("a.ply", file) == bytes("a.ply", clean_ply));
    }
}

TEST_F(TextFormats, SurveyCoordinatesKeepTheirMillimetres) {
    const Level level = obj("v 500000.001 20 5400000\nv 500000.501 20 5400000\nv 500000.001 20.4 5400000\nf 1 2 3\n");
    EXPECT_NEAR(area_of(level), 0.1, 1e-6);
    EXPECT_NEAR(level.origin().x + level.bounds().min.x, 500000.001, 1e-6);
    EXPECT_EQ(obj(clean_obj).origin(), DVec3{});
}

TEST_F(TextFormats, UnitsAndUpAxisComeFromTheFileUnlessOverridden) {
    const Path scene = scratch.write(
        "a.dae", R"(<?xml version="1.0"?><COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
        <asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
        <library_geometries><geometry id="g"><mesh><source id="p"><float_array id="f" count="9">0 0 0 100 0 0 0 0 300</float_array>
        <technique_common><accessor source="#f" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
        <vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
        <triangles count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles></mesh></geometry></library_geometries>
        <library_visual_scenes><visual_scene id="s"><node id="n"><instance_geometry url="#g"/></node></visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url="#s"/></scene></COLLADA>)");
    EXPECT_LT(length(level_from(scene).bounds().max - Vec3{1, 3, 0}), 1e-5);
    EXPECT_LT(length(level_from(scene, {.scale = 0.1, .up = UpAxis::y}).bounds().max - Vec3{10, 0, 30}), 1e-4);
    EXPECT_EQ(obj(clean_obj, {.scale = 2, .up = UpAxis::z}).bounds(), (Box{{1, 0, -4}, {7, 0, 0}}));
}

}  // namespace
}  // namespace leafbin::test
