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

}  // namespace
}  // namespace leafbin::test
