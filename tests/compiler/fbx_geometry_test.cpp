// The polygons of an FBX mesh, and each way in which its FBX layers can be mapped onto them.
#include "tests/support/fbx.h"
#include "tests/support/imported.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

// Two squares side by side, from x = 0 to x = 2, that share two of their six control points.
class FbxStrip : public Fbx {
protected:
    static std::string element(std::string_view kind, std::string_view mapping, const std::string& arrays,
                               int number = 0) {
        const char* reference = arrays.find("Index: ") != std::string::npos ? "IndexToDirect" : "Direct";
        return fmt::format(
            "LayerElement{}: {} {{\nMappingInformationType: \"{}\"\nReferenceInformationType: \"{}\"\n{}}}\n", kind,
            number, mapping, reference, arrays);
    }

    /// Returns the number of the model. The geometry's is one less.
    int add_strip(const std::string& elements, const char* corners = "0,1,3,-3,2,3,5,-5",
                  const char* points = "0,0,0,0,0,1,1,0,0,1,0,1,2,0,0,2,0,1") {
        const int geometry = add("Geometry", "", "Mesh", "",
                                 array("Vertices", points) + array("PolygonVertexIndex", corners) + elements);
        const int model = add("Model", "strip", "Mesh");
        connect(geometry, model);
        connect(model, 0);
        return model;
    }

    /// The corners of the triangle below a point of the strip.
    static std::array<Vertex, 3> triangle_at(const Level& level, float x) {
        return level.triangle(nearest_hit(level, {{x, 1, 0.4F}, {0, -1, 0}}).value().triangle, 0);
    }
};

TEST_F(FbxStrip, ValuesCanBelongToControlPoints) {
    add_strip(element("UV", "ByVertice", array("UV", "0,0,0,1,1,0,1,1,2,0,2,1")));
    const std::vector<Vertex> vertices = vertices_of(level());
    ASSERT_EQ(vertices.size(), 12U);
    for (const Vertex& vertex : vertices) EXPECT_EQ(vertex.uv0, (Vec2{vertex.position.x, 1 - vertex.position.z}));
}

TEST_F(FbxStrip, ValuesCanBelongToCornersThroughIndicesOfWhichSomeAreMissing) {
    add_strip(element("Color", "ByPolygonVertex",
                      array("Colors", "0,1,0,1,1,0,0,1") + array("ColorIndex", "1,1,1,1,-1,-1,-1,-1")));
    const Level strip = level();
    for (const Vertex& vertex : triangle_at(strip, 0.5F)) EXPECT_EQ(vertex.color, (Vec4{1, 0, 0, 1}));
    for (const Vertex& vertex : triangle_at(strip, 1.5F)) EXPECT_EQ(vertex.color, (Vec4{1, 1, 1, 1}));
}

TEST_F(FbxStrip, ValuesCanBelongToPolygonsOrToTheWholeMesh) {
    add_strip(element("Normal", "ByPolygon", array("Normals", "-0.6,0.8,0,0.6,0.8,0")) +
              element("Color", "AllSame", array("Colors", "0,0,1,1")));
    const Level strip = level();
    for (const Vertex& vertex : triangle_at(strip, 0.5F)) expect_at(vertex.normal, {-0.6F, 0.8F, 0}, 0.01F);
    for (const Vertex& vertex : triangle_at(strip, 1.5F)) expect_at(vertex.normal, {0.6F, 0.8F, 0}, 0.01F);
    for (const Vertex& vertex : vertices_of(strip)) EXPECT_EQ(vertex.color, (Vec4{0, 0, 1, 1}));
}

TEST_F(FbxStrip, SetsOfCoordinatesGoByTheirNumbersAndAThirdIsCounted) {
    add_strip(element("UV", "AllSame", array("UV", "0.5,1"), 1) + element("UV", "AllSame", array("UV", "0.75,1"), 2) +
              element("UV", "AllSame", array("UV", "0.25,1"), 0));
    const Vertex vertex = vertices_of(level_from(file()))[0];
    EXPECT_EQ((Vec2{vertex.uv0.x, vertex.uv1.x}), (Vec2{0.25F, 0.5F}));
    EXPECT_THAT(warnings_from(file()), HasSubstr("sets of texture coordinates after the second (1)"));
}

TEST_F(FbxStrip, TheBinormalSaysWhetherATangentIsMirrored) {
    const int model = add_strip(element("Normal", "AllSame", array("Normals", "0,1,0")) +
                                element("Tangent", "AllSame", array("Tangents", "1,0,0")) +
                                element("Binormal", "ByPolygon", array("Binormals", "0,0,-1,0,0,1")));
    const int material = add("Material", "bumpy", "");
    connect(material, model);
    scratch_.write_png("normals.png", {128, 128, 255, 255});
    connect(add("Texture", "", "", "", "RelativeFilename: \"normals.png\""), material, "NormalMap");
    const Level strip = level();
    EXPECT_EQ(triangle_at(strip, 0.5F)[0].tangent, (Vec4{1, 0, 0, 1}));
    EXPECT_EQ(triangle_at(strip, 1.5F)[0].tangent, (Vec4{1, 0, 0, -1}));
}

TEST_F(FbxStrip, EachPolygonHasItsMaterialAndTheLastNeedsNoEndMark) {
    const int model = add_strip(element("Material", "ByPolygon", array("Materials", "1,-1")), "0,1,3,-3,2,3,5,4");
    for (const char* name : {"unused", "brick"}) connect(add("Material", name, ""), model);
    EXPECT_THAT(area_by_material(level()),
                testing::ElementsAre(testing::Pair("brick", 1), testing::Pair("default", 1)));
}

TEST_F(FbxStrip, APolygonThatIsAHoleIsLeftOut) {
    add_strip(element("Hole", "ByPolygon", array("Hole", "1,0")));
    EXPECT_EQ(level().bounds(), (Box{{1, 0, 0}, {2, 0, 1}}));
}

TEST_F(FbxStrip, PositionsFarFromZeroKeepTheirMillimetres) {
    add_strip("", "0,1,-3", "5000000,0,0,5000000,0,1,5000000.003,0,0");
    EXPECT_NEAR(area_of(level()), 0.0015, 1e-6);
}

TEST_F(FbxStrip, AnArrayMayHaveComments) {
    add_strip("", "0,1, ; two, of three\n-3 ; and the last", "0,0,0,\n0,0,1\n,4,0,0");
    EXPECT_EQ(area_of(level()), 2);
}

TEST_F(FbxStrip, ALayerThatDoesNotFitIsAWarning) {
    add_strip(element("UV", "ByPolygonVertex", array("UV", "0,0,1,1") + array("UVIndex", "0,1,0,1,0,1,0,2")));
    add_strip(element("Normal", "ByPolygonVertex", array("Normals", "0,1,0")));
    EXPECT_THAT(warnings_from(file()), testing::AllOf(HasSubstr("the texture coordinates of \"strip\" do not fit"),
                                                      HasSubstr("the normals of \"strip\" do not fit")));
}

TEST_F(FbxStrip, AMaterialThatTheModelLacksIsAWarning) {
    const int model = add_strip(element("Material", "ByPolygon", array("Materials", "0,7")));
    connect(add("Material", "brick", ""), model);
    EXPECT_THAT(warnings_from(file()), HasSubstr("which their model does not have (1)"));
}

TEST_F(FbxStrip, ACornerOutOfRangeIsAnErrorThatNamesTheModel) {
    add_strip("", "0,1,-7");
    EXPECT_THAT(error_from(file()),
                HasSubstr("a.fbx: the mesh of \"strip\": a face uses vertex 6 of a mesh that has 6"));
}

TEST_F(FbxStrip, SkinsAndMorphTargetsAreCounted) {
    const int geometry = add_strip("") - 1;
    for (const auto& [kind, inner] : {std::pair("Skin", "Cluster"), {"BlendShape", "BlendShapeChannel"}}) {
        const int deformer = add("Deformer", "", kind);
        connect(deformer, geometry);
        for (int k = 0; k < 2; ++k) connect(add("Deformer", "", inner), deformer);
    }
    EXPECT_THAT(warnings_from(file()), HasSubstr("morph targets (2), skins, whose meshes keep their rest pose (1)"));
}

// The second square is folded up or down from the first, and the mesh has no normals.
class FbxFold : public FbxStrip {
protected:
    static constexpr const char* slight = "0,0,0,0,0,1,1,0,0,1,0,1,2,0.1,0,2,0.1,1";
    static constexpr const char* square_on = "0,0,0,0,0,1,1,0,0,1,0,1,1,-1,0,1,-1,1";

    bool is_smooth(const char* points, const char* mapping, const char* smoothing) {
        add_strip(array("Edges", "0,1,2,3,5,6,7") + element("Smoothing", mapping, array("Smoothing", smoothing)),
                  "0,1,3,-3,2,3,5,-5", points);
        return level().vertex_buffers()[0].vertex_count == 6;
    }
};

TEST_F(FbxFold, IsHardBetweenSmoothingGroupsHoweverSlight) {
    EXPECT_FALSE(is_smooth(slight, "ByPolygon", "1,2"));
}

TEST_F(FbxFold, IsSmoothWithinAGroupHoweverSharp) {
    EXPECT_TRUE(is_smooth(square_on, "ByPolygon", "3,6"));
}

TEST_F(FbxFold, IsSmoothThoughAFinOfAnotherGroupComesFirstOnItsEdge) {
    add_strip(element("Smoothing", "ByPolygon", array("Smoothing", "2,1,1")), "2,3,-7,0,1,3,-3,2,3,5,-5",
              (square_on + std::string(",2,1,0")).c_str());
    // The two squares share two of their corners, and the fin has three of its own.
    EXPECT_EQ(level().vertex_buffers()[0].vertex_count, 6U + 3);
}

TEST_F(FbxFold, IsSmoothIfItsOwnEdgeIsFlagged) {
    EXPECT_TRUE(is_smooth(square_on, "ByEdge", "0,0,1,0,0,0,0"));
}

TEST_F(FbxFold, IsHardIfOnlyOtherEdgesAreFlagged) {
    EXPECT_FALSE(is_smooth(slight, "ByEdge", "1,1,0,1,1,1,1"));
}

TEST(FbxBinary, IsKnownByItsSignatureUnderAnyName) {
    const Scratch scratch;
    const Path renamed = scratch.write("scene.asset", read_file(test_data("blender/scene.fbx")));
    const CompileOptions options{.texture_dirs = {test_data("blender")}, .strict = true};
    EXPECT_EQ(area_by_material(level_from(renamed, options)),
              area_by_material(level_from(test_data("blender/scene.fbx"))));
}

}  // namespace
}  // namespace leafbin::test
