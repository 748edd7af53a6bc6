// FBX's transforms, animation and materials.
#include "tests/support/fbx.h"

#include <bit>
#include <numbers>

#include "tests/support/imported.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

TEST_F(Fbx, APostRotationIsInvertedAndAGeometricOffsetIsNotInherited) {
    square("child", "", square("parent", p("GeometricTranslation", "0,5,0") + p("PostRotation", "0,90,0")));
    EXPECT_EQ(level().bounds(), (Box{{-1, 0, 0}, {0, 5, 1}}));
}

TEST_F(Fbx, AChildMayIgnoreItsParentsScale) {
    connect(add("Model", "parent", "Null", p("Lcl Scaling", "3,3,3")), 0);
    square("child", p("InheritType", "2") + p("Lcl Translation", "1,0,0"), 2);
    EXPECT_EQ(level().bounds(), (Box{{3, 0, 0}, {4, 0, 1}}));
}

TEST_F(Fbx, ADoorSwingsAboutItsPivotTheWholeWayRoundAndStillKeysMoveNothing) {
    animate(square("door", p("RotationPivot", "1,0,0")), "Lcl Rotation", "d|Y", "0,360");
    animate(square("wall", p("Lcl Translation", "9,0,0")), "Lcl Rotation", "d|Y", "0,0");
    const Level compiled = level();
    ASSERT_EQ(triangles_of(compiled).size(), 2U);
    for (const float seconds : {0.3F, 1.0F, 1.7F}) {
        const Scene scene = scene_posed_at(compiled, seconds);
        const float angle = seconds * std::numbers::pi_v<float>;
        expect_at(scene.world(scene.find("door")).column(3), {1 - std::cos(angle), 0, std::sin(angle)});
    }
}

TEST_F(Fbx, WhatIsHiddenStaysHiddenUnlessItIsForCollisions) {
    square("below", p("Lcl Translation", "2,0,0"), square("col_20x20", p("Visibility", "0")));
    const int layered = square("layered");
    connect(layered, add("CollectionExclusive", "layer", "DisplayLayer", p("Show", "0")));
    const int group = add("Model", "rock", "LodGroup", p("Lcl Translation", "0,1,0"));
    connect(group, 0);
    square("near", "", group);
    square("far", p("Lcl Translation", "0,1,0"), group);
    EXPECT_EQ(level().bounds(), (Box{{0, 1, 0}, {1, 1, 1}}));
    EXPECT_EQ(triangles_of(level_from(file(), {.collision_only = {"col_*"}})).size(), 6U);
}

TEST_F(Fbx, InstancesHaveTheirOwnMaterialsInEachProgramsTerms) {
    const int left = square("left", p("UDP3DSMAX", "\"team = red&cr;&lf;solid\"", "U") + p("MaxHandle", "3", "U"));
    connect(add("Material", "max", "",
                p("3dsMax|Parameters|base_color", "1,0,0,1") + p("3dsMax|Parameters|roughness", "0.25") +
                    p("3dsMax|Parameters|roughness_inv", "1")),
            left);
    const int right = square("right", p("Lcl Translation", "2,0,0"));
    const int maya =
        add("Material", "maya", "",
            p("Maya|base_color", "0,0,1") + p("Maya|use_metallic_map", "1") + p("Maya|use_color_map", "0"));
    connect(maya, right);
    scratch_.write_png("grey.png", {99, 99, 99, 255});
    const int texture = add("Texture", "", "", "", "RelativeFilename: \"grey.png\"");
    for (const char* slot : {"Maya|TEX_metallic_map", "Maya|TEX_color_map"}) connect(texture, maya, slot);
    const Level compiled = level();
    EXPECT_EQ(material_called(compiled, "max").roughness, 0.75F);
    EXPECT_EQ(material_called(compiled, "maya").base_color, (Vec4{0, 0, 1, 1}));
    EXPECT_EQ(top_left_texel(compiled, material_called(compiled, "maya").maps[Material::metallic_roughness_map])[2],
              99);
    EXPECT_THAT(compiled.nodes()[0].properties, testing::ElementsAre(Property{"team", "red"}, Property{"solid", ""}));
    connect(texture, maya, "SpecularColor");
    EXPECT_THAT(warnings_from(file()), HasSubstr("SpecularColor"));
}

TEST_F(Fbx, AnOldCyclicOrCutFileIsRefusedWithTheCause) {
    const int floor = square("floor");
    EXPECT_THAT(error_from(file(6100)), HasSubstr("export it again as FBX 7"));
    for (const std::string& whole : {read_file(file()), read_file(test_data("blender/scene.fbx"))}) {
        for (std::size_t size = 40; size < whole.size() * 9 / 10; size += whole.size() / 40)
            EXPECT_THAT(error_from(scratch_.write("cut.fbx", whole.substr(0, size))), HasSubstr("cut.fbx"));
    }
    connect(floor, square("loop", "", floor));
    EXPECT_THAT(error_from(file()), HasSubstr("nested past the limit"));
}

TEST_F(Fbx, RotationsFollowTheirOrderAndAPreRotationComesLast) {
    // A marker one metre along each parent's X shows where that axis went.
    const auto add_turned = [&](const char* name, const std::string& properties) {
        const int parent = square("", properties + p("RotationActive", "1"));
        connect(add("Model", name, "Null", p("Lcl Translation", "1,0,0")), parent);
    };
    add_turned("x then z", p("Lcl Rotation", "90,0,90"));
    add_turned("z then x", p("Lcl Rotation", "90,0,90") + p("RotationOrder", "5"));
    add_turned("z then y", p("Lcl Rotation", "0,0,90") + p("PreRotation", "0,90,0"));
    add_turned("y then z", p("Lcl Rotation", "0,90,0") + p("PreRotation", "0,0,90"));
    const Scene scene = scene_posed_at(level(), 0);
    const auto place_of = [&](const char* name) { return scene.world(scene.find(name)).column(3); };
    expect_at(place_of("x then z"), {0, 1, 0});
    expect_at(place_of("z then x"), {0, 0, 1});
    expect_at(place_of("z then y"), {0, 1, 0});
    expect_at(place_of("y then z"), {0, 0, -1});
}

TEST_F(Fbx, KeysReplaceTheWholeOfATransformThatShears) {
    // A child that inherits scale by axis, and is turned within a stretched parent, has a sheared transform.
    const int parent = square("parent", p("Lcl Scaling", "3,1,1"));
    const std::string pose = p("InheritType", "0") + p("Lcl Rotation", "0,45,0") + p("Lcl Translation", "1,0,0");
    animate(square("lift", pose, parent), "Lcl Translation", "d|Y", "0,4");
    const Scene scene = scene_posed_at(level_from(file()), 1);
    expect_at(scene.world(scene.find("lift")).column(3), {3, 2, 0});
    EXPECT_THAT(warnings_from(file()), HasSubstr("shear of animated models"));
}

// A lift that rises by 4 m in 2 s, along a curve with the given flags, slopes and weights.
class FbxCurves : public Fbx {
protected:
    static constexpr std::uint32_t stepped = 0x2;
    static constexpr std::uint32_t cubic_with_own_slopes = 0x408;
    static constexpr std::uint32_t both_weights = 0x300'0000;

    void add_lift(std::uint32_t flags, float first_slope = 0, float last_slope = 0, std::uint32_t weights = 0) {
        const std::string data = fmt::format("{},{},{},0", std::bit_cast<std::int32_t>(first_slope),
                                             std::bit_cast<std::int32_t>(last_slope), weights);
        animate(square("lift"), "Lcl Translation", "d|Y", "0,4",
                array("KeyAttrFlags", std::to_string(flags)) + array("KeyAttrDataFloat", data) +
                    array("KeyAttrRefCount", "2"));
    }

    float height_at(double seconds) const {
        const Scene scene = scene_posed_at(level(), seconds);
        return scene.world(scene.find("lift")).column(3).y;
    }
};

TEST_F(FbxCurves, SteppedKeysHoldTheirValue) {
    add_lift(stepped);
    EXPECT_NEAR(height_at(1.99), 0, 1e-3);
    EXPECT_NEAR(height_at(2), 4, 1e-3);
}

TEST_F(FbxCurves, CubicKeysFollowTheirSlopes) {
    // With these slopes the height is the square of the time.
    add_lift(cubic_with_own_slopes, 0, 4);
    for (const double seconds : {0.3, 1.0, 1.6}) EXPECT_NEAR(height_at(seconds), seconds * seconds, 2e-3);
}

TEST_F(FbxCurves, WeightsStretchTheTangentsInTime) {
    // The first tangent reaches over all of the time, and the last over none of it. So halfway along the Bezier curve,
    // where the height is 2, seven eighths of the time have passed.
    add_lift(cubic_with_own_slopes | both_weights, 0, 0, 9999);
    EXPECT_NEAR(height_at(2 * 7.0 / 8), 2, 5e-3);
}

TEST_F(Fbx, AnEmbeddedTextureNeedsNoFileAndOfLayersTheFirstIsKept) {
    const int material = add("Material", "paint", "", p("DiffuseColor", "0.8,0.8,0.8"));
    connect(material, square("wall"));
    // It is a PPM file of one pixel, "P3 1 1 255 10 20 30", in Base64.
    add("Video", "", "Clip", "", "RelativeFilename: \"gone.ppm\"\nContent: , \"UDMgMSAxIDI1NSAxMCAyMCAzMA==\"");
    const int layers = add("LayeredTexture", "", "");
    connect(layers, material, "DiffuseColor");
    connect(add("Texture", "", "", p("Rotation", "0,0,90"), "RelativeFilename: \"gone.ppm\""), layers);
    const Level one_layer = level();
    const Material& paint = material_called(one_layer, "paint");
    EXPECT_EQ(top_left_texel(one_layer, paint.maps[Material::base_color_map]), (Rgba8{10, 20, 30, 255}));
    EXPECT_EQ(paint.base_color, (Vec4{1, 1, 1, 1}));
    EXPECT_NEAR(std::abs(paint.maps[Material::base_color_map].rotation), std::numbers::pi / 2, 1e-5);

    scratch_.write_png("dirt.png", {9, 9, 9, 255});
    connect(add("Texture", "", "", "", "RelativeFilename: \"dirt.png\""), layers);
    EXPECT_THAT(warnings_from(file()), HasSubstr("layers of textures"));
    const Level two_layers = level_from(file());
    EXPECT_EQ(top_left_texel(two_layers, two_layers.materials()[0].maps[Material::base_color_map])[0], 10);
}

}  // namespace
}  // namespace leafbin::test
