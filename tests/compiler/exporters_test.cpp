// What modelling programs really export. fbx_test.cpp has the rest of FBX.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "compiler/import/gltf/meshopt_v1.h"
#include "tests/support/imported.h"

namespace leafbin::test {
namespace {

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
    const Material& brass = material_called(level_, "brass");
    expect_at(brass.base_color.xyz(), {0.9F, 0.6F, 0.1F});
    expect_at(brass.emissive, {0.1F, 0, 0});
    EXPECT_EQ(brass.metallic, 1);
    const Material& tiles = material_called(level_, "tiles");
    EXPECT_EQ(tiles.base_color, (Vec4{1, 1, 1, 1}));
    EXPECT_EQ(top_left_texel(level_, tiles.maps[Material::base_color_map]), (Rgba8{204, 102, 51, 255}));
    if (GetParam() == "dae") return;
    EXPECT_NEAR(brass.roughness, 0.3, 1e-4);
    EXPECT_EQ((Vec3{tiles.metallic, tiles.roughness, tiles.normal_scale}), (Vec3{1, 1, 0.5F}));
    EXPECT_THAT(top_left_texel(level_, tiles.maps[Material::metallic_roughness_map]),
                testing::ElementsAre(testing::_, 64, 191, 255));
}

TEST_P(FromBlender, HasTheSameNodesAndColours) {
    const Scene scene = scene_posed_at(level_, 0.999);
    ASSERT_EQ(level_.nodes().empty(), GetParam() == "obj");
    if (GetParam() == "obj") return;
    const Hit mural = nearest_hit(level_, {{0.5F, 0.5F, -5.9F}, {0, 0, -1}}).value();
    expect_at(level_.triangle(mural.triangle, 0)[0].color.xyz(), {0.2F, 0.5F, 0.8F}, 0.01F);
    const auto forward = [&](const char* name) { return -normalize(scene.world(scene.find(name)).column(2)); };
    expect_at(forward("start"), {-0.0984F, -0.17F, -0.9805F});
    EXPECT_NEAR(scene.desc(scene.find("start"))->lens.fov_y, 0.3996, 1e-3);
    expect_at(forward("lamp"), {0, -0.9553F, -0.2955F});
    const Light& lamp = scene.desc(scene.find("lamp"))->light;
    expect_at(lamp.color * lamp.intensity, Vec3{1, 0.5F, 0.25F} * 543.5F, 0.1F);
    expect_at({lamp.inner_angle, lamp.outer_angle, 0}, {0.425F, 0.5F, 0});
    expect_at(scene.world(scene.find("spawn")).column(3), {2.1945F, 0, -6.071F});
    expect_at(normalize(scene.world(scene.find("door")).column(0)), {-0.416F, 0, -0.909F}, 0.02F);
    if (GetParam() == "dae") return;
    EXPECT_THAT(scene.desc(scene.find("spawn"))->properties,
                testing::UnorderedElementsAre(Property{"team", "red"}, Property{"health", "5"}));
    EXPECT_THAT(material_called(level_, "brass").properties, testing::ElementsAre(Property{"footstep", "metal"}));
}

INSTANTIATE_TEST_SUITE_P(Formats, FromBlender, testing::Values("glb", "fbx", "dae", "obj"),
                         [](const auto& format) { return format.param; });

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

TEST(Collada, AnImageThatNamesNoFileIsAWarning) {
    const Scratch scratch;
    const Path path = scratch.write("a.dae", R"(<COLLADA version="1.4.1">
<library_images><image id="blank"><init_from/></image></library_images>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><lambert><diffuse><texture texture="blank" texcoord="uv"/>
</diffuse></lambert></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh><source id="p"><float_array id="f" count="9">0 0 0 2 0 0 0 1 0</float_array>
<technique_common><accessor source="#f" count="3" stride="3"><param name="X"/><param name="Y"/><param name="Z"/></accessor>
</technique_common></source><vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node><instance_geometry url="#g"/></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>)");
    EXPECT_EQ(area_of(level_from(path)), 1);
    EXPECT_THAT(warnings_from(path), testing::HasSubstr("image \"blank\" names no file"));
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
