// What modelling programs really export: FBX and Collada, and their habits in the other formats.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "cli/inspect/gather.h"
#include "compiler/import/gltf/meshopt_v1.h"
#include "tests/support/levels.h"

namespace leafbin::test {
namespace {

using testing::HasSubstr;

void expect_near(Vec3 got, Vec3 wanted, float tolerance = 2e-3F) {
    EXPECT_LT(length(got - wanted), tolerance) << got.x << " " << got.y << " " << got.z;
}

const Material& material_named(const Level& level, const std::string& name) {
    const auto found = std::ranges::find(level.materials(), name, &Material::name);
    if (found == level.materials().end()) throw std::runtime_error("no material " + name);
    return *found;
}

Rgba8 first_texel(const Level& level, const TextureMap& map) {
    const Texture& texture = level.textures()[map.texture];
    return image_of_mip(texture.format, texture.mips[0]).pixels[0];
}

Scene posed(const Level& level, double seconds) {
    Scene scene = *scene_of(level);
    scene.animate(seconds);
    scene.update();
    return scene;
}

class FromBlender : public testing::TestWithParam<std::string> {
protected:
    // Only FBX can say that the object is hidden, and OBJ leaves it out.
    Level level_ = level_from(test_data("blender/scene." + GetParam()), {.strict = true});
    bool hides_ = GetParam() == "fbx" || GetParam() == "obj";
};

TEST_P(FromBlender, HasTheSameSurfaceAndMaterials) {
    EXPECT_NEAR(area_by_material(level_)["tiles"], 96, 1e-3);
    EXPECT_NEAR(area_by_material(level_)["chalk"], hides_ ? 1.5 : 3, 1e-3);
    const std::optional<Hit> mirrored = nearest_hit(level_, {{5.35F, 0.5F, -5}, {0, 0, -1}, 1});
    ASSERT_TRUE(mirrored);
    EXPECT_NEAR(mirrored->t, 0.516, 1e-3);
    EXPECT_TRUE(mirrored->front_face);
    const Material& brass = material_named(level_, "brass");
    expect_near(brass.base_color.xyz(), {0.9F, 0.6F, 0.1F});
    expect_near(brass.emissive, {0.1F, 0, 0});
    EXPECT_EQ(brass.metallic, 1);
    const Material& tiles = material_named(level_, "tiles");
    EXPECT_EQ(tiles.base_color, (Vec4{1, 1, 1, 1}));
    EXPECT_EQ(first_texel(level_, tiles.maps[Material::base_color_map]), (Rgba8{204, 102, 51, 255}));
    if (GetParam() == "dae") return;
    EXPECT_NEAR(brass.roughness, 0.3, 1e-4);
    EXPECT_EQ((Vec3{tiles.metallic, tiles.roughness, tiles.normal_scale}), (Vec3{1, 1, 0.5F}));
    EXPECT_THAT(first_texel(level_, tiles.maps[Material::metallic_roughness_map]),
                testing::ElementsAre(testing::_, 64, 191, 255));
}

TEST_P(FromBlender, HasTheSameNodesAndColours) {
    const Scene scene = posed(level_, 0.999);
    ASSERT_EQ(level_.nodes().empty(), GetParam() == "obj");
    if (GetParam() == "obj") return;
    const Hit mural = nearest_hit(level_, {{0.5F, 0.5F, -5.9F}, {0, 0, -1}}).value();
    expect_near(level_.triangle(mural.triangle, 0)[0].color.xyz(), {0.2F, 0.5F, 0.8F}, 0.01F);
    const auto forward = [&](const char* name) { return -normalize(scene.world(scene.find(name)).column(2)); };
    expect_near(forward("start"), {-0.0984F, -0.17F, -0.9805F});
    EXPECT_NEAR(scene.desc(scene.find("start"))->lens.fov_y, 0.3996, 1e-3);
    expect_near(forward("lamp"), {0, -0.9553F, -0.2955F});
    const Light& lamp = scene.desc(scene.find("lamp"))->light;
    expect_near(lamp.color * lamp.intensity, Vec3{1, 0.5F, 0.25F} * 543.5F, 0.1F);
    expect_near({lamp.inner_angle, lamp.outer_angle, 0}, {0.425F, 0.5F, 0});
    expect_near(scene.world(scene.find("spawn")).column(3), {2.1945F, 0, -6.071F});
    expect_near(normalize(scene.world(scene.find("door")).column(0)), {-0.416F, 0, -0.909F}, 0.02F);
    if (GetParam() == "dae") return;
    EXPECT_THAT(scene.desc(scene.find("spawn"))->properties,
                testing::UnorderedElementsAre(Property{"team", "red"}, Property{"health", "5"}));
    EXPECT_THAT(material_named(level_, "brass").properties, testing::ElementsAre(Property{"footstep", "metal"}));
}

INSTANTIATE_TEST_SUITE_P(Formats, FromBlender, testing::Values("glb", "fbx", "dae", "obj"),
                         [](const auto& format) { return format.param; });

// Writes an FBX file in metres, whose object 1 is a square from (0, 0, 0) to (1, 0, 1).
class Fbx : public testing::Test {
protected:
    int add(const char* type, const std::string& name, const char* subtype, const std::string& properties = "",
            const std::string& more = "") {
        objects_ += fmt::format("{0}: {1}, \"{0}::{2}\", \"{3}\" {{\nProperties70: {{\n{4}}}\n{5}\n}}\n", type, ++last_,
                                name, subtype, properties, more);
        return last_;
    }

    void connect(int source, int target, const std::string& property = "") {
        connections_ += property.empty() ? fmt::format("C: \"OO\",{},{}\n", source, target)
                                         : fmt::format("C: \"OP\",{},{}, \"{}\"\n", source, target, property);
    }

    int square(const std::string& name, const std::string& properties = "", int parent = 0) {
        connect(add("Model", name, "Mesh", properties), parent);
        connect(1, last_);
        return last_;
    }

    void turn(int model, const char* degrees) {
        const int take = add("AnimationStack", "take", "");
        connect(add("AnimationLayer", "", ""), take);
        connect(add("AnimationCurveNode", "R", ""), take + 1);
        connect(take + 2, model, "Lcl Rotation");
        connect(add("AnimationCurve", "", "", "",
                    fmt::format("KeyTime: *2 {{\na: 0,92372316000\n}}\nKeyValueFloat: *2 {{\na: {}\n}}", degrees)),
                take + 2, "d|Y");
    }

    static std::string p(const char* name, const char* values, const char* flags = "A") {
        return fmt::format("P: \"{}\", \"\", \"\", \"{}\",{}\n", name, flags, values);
    }

    Path file(int version = 7700) const {
        return scratch_.write("a.fbx", fmt::format("; FBX\nFBXHeaderExtension: {{\nFBXVersion: {}\n}}\nGlobalSettings: "
                                                   "{{\nProperties70: {{\n{}}}\n}}\nObjects: {{\n"
                                                   "Geometry: 1, \"Geometry::\", \"Mesh\" {{\nVertices: *12 {{\na: "
                                                   "0,0,0,0,0,1,1,0,1,1,0,0\n}}\nPolygonVertexIndex: *4 {{\na: "
                                                   "0,1,2,-4\n}}\n}}\n{}}}\nConnections: {{\n{}}}\n",
                                                   version, p("UnitScaleFactor", "100"), objects_, connections_));
    }

    Level level() const { return level_from(file(), {.strict = true}); }

    Scratch scratch_;

private:
    std::string objects_, connections_;
    int last_ = 1;
};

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
    turn(square("door", p("RotationPivot", "1,0,0")), "0,360");
    turn(square("wall", p("Lcl Translation", "9,0,0")), "0,0");
    const Level compiled = level();
    ASSERT_EQ(triangles_of(compiled).size(), 2U);
    for (const float seconds : {0.3F, 1.0F, 1.7F}) {
        const Scene scene = posed(compiled, seconds);
        const float angle = seconds * std::numbers::pi_v<float>;
        expect_near(scene.world(scene.find("door")).column(3), {1 - std::cos(angle), 0, std::sin(angle)});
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
    EXPECT_EQ(material_named(compiled, "max").roughness, 0.75F);
    EXPECT_EQ(material_named(compiled, "maya").base_color, (Vec4{0, 0, 1, 1}));
    EXPECT_EQ(first_texel(compiled, material_named(compiled, "maya").maps[Material::metallic_roughness_map])[2], 99);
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

TEST(Collada, KeepsHolesNamesakesAndPropertiesAndHidesWhatIsHidden) {
    const Scratch scratch;
    const Level level = level_from(
        scratch.write("a.dae", R"(<COLLADA version="1.4.1"><library_lights><light id="l"><technique_common><spot>
<color>2 2 2</color><falloff_angle>60</falloff_angle></spot></technique_common></light></library_lights><library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="f" count="33">0 0 0 0 0 4 6 0 4 6 0 0 1 0 1 3 0 1 3 0 3 1 0 3 4 0 1 4 0 3 5 0 1</float_array><technique_common>
<accessor source="#f" count="11" stride="3"><param name="X"/><param name="Y"/><param name="Z"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices><polygons count="1"><input semantic="VERTEX" source="#v" offset="0"/>
<ph><p>0 1 2 3</p><h>4 5 6 7</h><h>8 9 10</h></ph></polygons></mesh></geometry></library_geometries><library_visual_scenes><visual_scene id="s">
<node name="floor"><instance_geometry url="#g"/><extra><technique><user_properties>wet = 1</user_properties></technique></extra></node>
<node><extra><technique><visibility>0</visibility></technique></extra><node><translate>0 1 0</translate><instance_geometry url="#g"/></node></node>
<node name="lamp"><instance_light url="#l"/></node><node name="lamp"><translate>9 0 0</translate><instance_light url="#l"/></node>
</visual_scene></library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>)"),
        {.strict = true});
    EXPECT_NEAR(area_of(level), 24 - 4 - 1, 1e-5);
    ASSERT_EQ(level.nodes().size(), 3U);
    EXPECT_THAT(level.nodes()[0].properties, testing::ElementsAre(Property{"wet", "1"}));
    EXPECT_EQ(level.nodes()[2].transform.position.x - level.nodes()[1].transform.position.x, 9);
    EXPECT_NEAR(level.nodes()[2].light.outer_angle, 0.5236, 1e-4);
}

TEST(Obj, FacesAreInEveryGroupThatTheyNameAndSmoothByGroup) {
    const Scratch scratch;
    const auto roof = [&](const char* second_group) {
        return scratch.write("a.obj", fmt::format("v -1 0 0\nv -1 0 1\nv 0 1 1\nv 0 1 0\nv 1 0 1\nv 1 0 0\ng roof "
                                                  "col_roof\ns 1\nf 1 2 3 4\ns {}\nf 4 3 5 6\n",
                                                  second_group));
    };
    EXPECT_EQ(level_from(roof("1")).vertex_buffers()[0].vertex_count, 6U);
    EXPECT_EQ(level_from(roof("2")).vertex_buffers()[0].vertex_count, 8U);
    EXPECT_TRUE(level_from(roof("off"), {.strict = true, .collision_only = {"col_*"}}).materials()[0].collision_only);
}

TEST(Meshopt, Version1DecodesEachKindOfColumnAndChannel) {
    // Two elements of two channels. The first has a literal column, a zero one, one of single bits and a zero one, and
    // changes in pairs. The second has a literal column, and changes by rotated bits.
    std::vector<std::uint8_t> stream{0xA1, 0b10'00'10'11, 0b10'10'10'11, 3, 4, 1, 0b10, 0, 9, 1, 0};
    stream.resize(stream.size() + 14);
    stream.insert(stream.end(), {1, 1, 7, 0, 0, 0, 0, 0, 0x01, 0x42});
    std::array<std::uint32_t, 4> elements{};
    decode_meshopt_v1(std::as_bytes(std::span(stream)), 8, std::as_writable_bytes(std::span<std::uint32_t>(elements)));
    EXPECT_THAT(elements, testing::ElementsAre(0x000700FF, 0x10000000, 0x00020101, 0x10000000));
    stream.erase(stream.begin() + 3);
    EXPECT_ANY_THROW(decode_meshopt_v1(std::as_bytes(std::span(stream)), 8,
                                       std::as_writable_bytes(std::span<std::uint32_t>(elements))));
}

}  // namespace
}  // namespace leafbin::test
