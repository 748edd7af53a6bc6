// Brush maps: their geometry, textures, entities and lights.
#include <gmock/gmock.h>

#include <numbers>
#include <set>

#include "cli/inspect/expect.h"
#include "cli/inspect/lightmaps.h"
#include "compiler/support/text.h"
#include "leafbin/scene.h"
#include "runtime/math/geometry.h"
#include "tests/support/brushes.h"

namespace leafbin::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class BrushMap : public testing::Test {
protected:
    BrushMap() {
        for (const std::string name : {"wall", "trim", "star_water", "{bars"})
            scratch.write_png("textures/" + name + ".png", {200, 100, 50, 255}, 32);
    }

    // A unit of these maps is a metre unless the options say otherwise.
    Level level(const std::string& text, CompileOptions options = {.scale = 1}) {
        options.strict = true;
        return level_from(scratch.write("a.map", text), options);
    }
    CompiledLevel compiled(const std::string& text) {
        return expect(compile({{scratch.write("a.map", text)}}, {.scale = 1}));
    }

    static const NodeDesc& node(const Level& level, const std::string& name) {
        const auto found = std::ranges::find(level.nodes(), name, &NodeDesc::name);
        if (found == level.nodes().end()) fail("no node {}", name);
        return *found;
    }

    Scratch scratch;
};

TEST_F(BrushMap, IsScaledAndTurnedUpright) {
    const Level cube = level(world(brush({0, 0, 0}, {32, 64, 96})), {});
    EXPECT_EQ(cube.bounds(), (Box{{0, 0, -2}, {1, 3, 0}}));
    EXPECT_EQ(triangles_of(cube).size(), 12U);
    EXPECT_TRUE(nearest_hit(cube, {{0.5F, 9, -1}, {0, -1, 0}})->front_face);
}

TEST_F(BrushMap, BuriedFacesGoAndWhatIsLeftIsMerged) {
    std::string tiles;
    for (int k = 0; k < 16; ++k) {
        const DVec3 corner{k % 4 * 2.0, std::floor(k / 4.0) * 2, 0};
        tiles += brush(corner, corner + DVec3{k % 4 < 3 ? 3.0 : 2.0, 2, 1});
    }
    const Level slab = level(world(tiles));
    EXPECT_NEAR(area_of(slab), 2 * 64 + 4 * 8, 1e-4);
    EXPECT_EQ(triangles_of(slab).size(), 12U);
    const Level with_post = level(world(tiles + brush({3, 3, 0}, {5, 5, 4})));
    EXPECT_NEAR(area_of(with_post), 160 + 4 * 6, 1e-4);
    EXPECT_EQ(std::tuple(open_edges(with_post), faults_of(with_post)), std::tuple(0U, ""));
}

TEST_F(BrushMap, OfTwoFacesInOnePlaneTheLaterAndTheDrawnWins) {
    const auto areas = [&](const std::string& first, const std::string& second, double lift) {
        return area_by_material(
            level(world(brush({0, 0, 0}, {4, 4, 1}, first) + brush({1, 1, 0.5}, {2, 2, 1 + lift}, second))));
    };
    for (const double lift : {0.0, 5e-5, -5e-5}) {
        EXPECT_NEAR(areas("wall", "trim", lift)["trim"], 1, 1e-3);
        EXPECT_NEAR(areas("wall", "trim", lift)["wall"], 47, 1e-3);
    }
    EXPECT_NEAR(areas("wall", "skip", 0)["wall"], 48, 1e-3);
    EXPECT_NEAR(areas("wall", "trim", -0.01)["wall"], 48, 1e-3);
}

TEST_F(BrushMap, AnyPileOfTurnedBrushesIsClosedAndHasNothingInside) {
    for (std::uint32_t seed = 0; seed < 8; ++seed) {
        Random random(seed);
        std::string brushes;
        std::vector<DVec3> centers;
        for (int k = 0; k < 12; ++k) {
            // Small turns make faces that are nearly in one plane.
            const double lean = seed % 2 == 0 ? 0.7 : 1e-4;
            const DVec3 center =
                centers.emplace_back(random.below(4) * 16.0, random.below(4) * 16.0, random.below(2) * 16.0);
            brushes +=
                brush(center - DVec3{16, 16, 16}, center + DVec3{16, 16, 16}, "wall", DVec3(random.point(1)) * lean);
        }
        const Level pile = level(world(brushes), {});
        EXPECT_EQ(faults_of(pile), "") << seed;
        for (int ray = 0; ray < 300; ++ray) {
            const DVec3 center = centers[ray % centers.size()] / 32;
            const Vec3 inside = Vec3(DVec3{center.x, center.z, -center.y}) + random.point(0.1F);
            const Vec3 direction = normalize(random.point(1));
            const std::optional<Hit> leaving = nearest_hit(pile, {inside, direction});
            const std::optional<Hit> entering = nearest_hit(pile, {inside + direction * 9, -direction});
            EXPECT_TRUE(leaving && !leaving->front_face && entering && entering->front_face) << seed;
        }
    }
}

TEST_F(BrushMap, ASealedMapLosesItsOutsideAndALeakingOneSaysWhere) {
    const std::string start = entity("info_player_start", {{"origin", "0 0 0"}});
    EXPECT_NEAR(area_of(level(world(room(8) + brush({20, 0, 0}, {21, 1, 1})) + start)), 6 * 256, 1e-3);
    EXPECT_NEAR(area_of(level(world(room(8)))), 6 * 256 + 6 * 324, 1e-3) << "with no entity, there is no inside";

    const std::string open = room(8, "") + brush({-9, -9, 8}, {5, 9, 9});
    const CompiledLevel leaky = compiled(world(open) + start);
    EXPECT_THAT(leaky.warnings, testing::ElementsAre(HasSubstr("leaks from the info_player_start at (0 0 0)")));
    const Level whole = *Level::borrow(leaky.bytes);
    EXPECT_GT(area_of(whole), 3000);
    const std::vector<DVec3>& way = leaky.leaks.at(0).second;
    EXPECT_TRUE(way.front() == DVec3{} && largest(abs_each(Vec3(way.back()))) > 9);
    const auto upright = [](DVec3 p) { return Vec3(DVec3{p.x, p.z, -p.y}); };
    for (std::size_t k = 1; k < way.size(); ++k)
        EXPECT_FALSE(any_hit(whole, segment(upright(way[k - 1]), upright(way[k]))));

    const std::string lid = brush({5, -9, 8}, {9, 9, 9});
    EXPECT_TRUE(compiled(world(open) + start + entity("func_group", {}, lid)).leaks.empty());
    EXPECT_FALSE(compiled(world(open) + start + entity("func_detail", {}, lid)).leaks.empty());
    EXPECT_TRUE(compiled(world(open, {{"_nofill", "1"}}) + start).warnings.empty());
}

TEST_F(BrushMap, EachFormatPlacesTexturesAsTheEditorDoes) {
    // The top of the brush has a corner at (64, 32, 16), and the image is 32 pixels wide.
    const auto uv = [&](const std::string& placing, bool is_brush_def = false) {
        const std::string faces = brush({0, 0, 0}, {64, 32, 16}, placing);
        for (const Vertex& vertex : vertices_of(level(world(is_brush_def ? "{ brushDef " + faces + "}" : faces)))) {
            if (vertex.position == Vec3{64, 16, -32} && vertex.normal.y > 0.9F) return vertex.uv0;
        }
        return Vec2{infinity, 0};
    };
    EXPECT_EQ(uv("wall 8 16 0 2 0.5"), (Vec2{1.25F, -1.5F}));
    EXPECT_EQ(uv("wall 0 0 90 0 -1 0 0 0"), (Vec2{1, -2}));
    EXPECT_EQ(uv("\"WALL\" [ 2 0 0 8 ] [ 0 1 1 -0 ] 45 1e0 -2"), (Vec2{4.25F, -0.75F}));
    EXPECT_EQ(uv("( ( 0.125 0 1 ) ( 0 0.25 0 ) ) wall 0 0 0", true), (Vec2{5, 16}));
}

TEST_F(BrushMap, WadsGiveTexturesAndAMissingOneIsGuessed) {
    const auto number = [](std::uint32_t value) { return std::string(as_text(std::as_bytes(std::span(&value, 1)))); };
    const auto padded = [](std::string name) { return name.append(16 - name.size(), '\0'); };
    std::string palette(768, '\0');
    palette.replace(3, 3, "\x10\x20\x30");
    const auto wad = [&](const std::string& magic, const std::string& tail) {
        const std::string lump = padded("{NET") + number(16) + number(8) + number(40) + number(168) + number(200) +
                                 number(208) + std::string(64, '\1') + std::string(106, '\xFF') + tail;
        return magic + number(1) + number(12 + count_of(lump)) + lump + number(12) + number(count_of(lump)) +
               number(count_of(lump)) + (tail.empty() ? "D" : "C") + std::string(3, '\0') + padded("{NET");
    };
    const std::string text = world(brush({0, 0, 0}, {16, 16, 16}, "{net"), {{"wad", "gone.wad;C:\\quake\\Art.WAD"}});
    const auto expect_net = [&] {
        const Level made = level(text, {.lossless_textures = true});
        const Mip& mip = made.textures()[0].mips[0];
        EXPECT_EQ(std::tuple(mip.width, mip.height, made.materials()[0].alpha), std::tuple(16U, 8U, AlphaMode::mask));
        EXPECT_EQ(as_text(mip.data.first(4)), "\x10\x20\x30\xFF");
        EXPECT_EQ(mip.data.back(), std::byte{0});
    };
    EXPECT_THAT(compiled(text).warnings.at(0), AllOf(HasSubstr("size was guessed"), HasSubstr("gone.wad")));
    scratch.write("art.wad", wad("WAD3", std::string(2, '\0') + palette));
    expect_net();
    scratch.write("art.wad", wad("WAD2", ""));
    EXPECT_THAT(compiled(text).warnings.at(0), HasSubstr("palette.lmp"));
    scratch.write("palette.lmp", palette);
    expect_net();
    scratch.write("art.wad", wad("WAD2", "").substr(0, 100));
    EXPECT_THAT(compiled(text).warnings.at(0), HasSubstr("cut short"));
}

TEST_F(BrushMap, SpecialTexturesAndClassesMeanWhatTheyDoInQuake) {
    struct Outcome {
        double floor;
        bool is_drawn, is_solid;
    };
    const auto expect_outcome = [&](const std::string& kind, const std::string& texture, Outcome wanted,
                                    const CompileOptions& options = {.scale = 1}) {
        const Level made = level(
            world(brush({0, 0, -1}, {4, 4, 0})) + entity(kind, {}, brush({1, 1, 0}, {2, 2, 1}, texture)), options);
        const auto own = std::ranges::find(made.materials(), texture, &Material::name);
        EXPECT_EQ(std::tuple(area_by_material(made)["wall"] - 32, own != made.materials().end() && !own->collision_only,
                             nearest_hit(made, {{1.5F, 3, -1.5F}, {0, -1, 0}})->t == 2),
                  std::tuple(wanted.floor, wanted.is_drawn, wanted.is_solid))
            << kind << " " << texture;
    };
    for (const char* kind : {"func_group", "func_detail", "func_detail_wall"})
        expect_outcome(kind, "trim", {15, true, true});
    expect_outcome("func_detail_fence", "trim", {16, true, true});
    expect_outcome("func_detail_illusionary", "trim", {16, true, false});
    expect_outcome("func_group", "{bars", {16, true, true});
    expect_outcome("func_group", "*water", {16, true, false});
    expect_outcome("func_group", "clip", {16, false, true});
    for (const char* texture : {"skip", "common/caulk", "nodraw", "sky4"})
        expect_outcome("func_group", texture, {15, false, true});
    for (const char* texture : {"hint", "trigger", "origin", "*waterskip"})
        expect_outcome("func_group", texture, {16, false, false});
    expect_outcome("func_group", "trim", {16, false, true}, {.scale = 1, .map_textures = {"TR*=clip"}});
    expect_outcome("mist", "trim", {16, true, false}, {.scale = 1, .map_classes = {"mist=illusionary"}});
    EXPECT_THAT(error_from(scratch / "a.map", {.map_textures = {"trim=glass"}}), HasSubstr("one of: solid, fence"));
}

TEST_F(BrushMap, EntitiesBecomeNodes) {
    scratch.write("models/post.obj", "v 0 0 0\nv 32 0 0\nv 0 32 0\nf 1 2 3\n");
    const Level made =
        level(world(room(256), {{"message", "Say \\\"hi\\\""}, {"mod", "C:\\mods\\"}}) +
                  entity("info_player_start", {{"origin", "32 64 0"}, {"angle", "90"}}) +
                  entity("func_door", {{"targetname", "gate"}, {"speed", "5"}},
                         brush({0, 0, 0}, {64, 8, 96}) + brush({-8, -8, -8}, {8, 8, 8}, "origin")) +
                  entity("trigger_once", {}, brush({96, 0, 0}, {160, 64, 64}, "trigger", {0, 0, 0.4})) +
                  entity("misc_model",
                         {{"model", "models/post.obj"}, {"origin", "0 0 128"}, {"angle", "90"}, {"modelscale", "2"}}),
              {});
    EXPECT_THAT(node(made, "worldspawn").properties,
                testing::IsSupersetOf({Property{"message", "Say \"hi\""}, Property{"mod", "C:\\mods\\"}}));
    EXPECT_EQ(node(made, "info_player_start").transform, (Transform{{1, 0, -2}}));
    EXPECT_EQ(node(made, "player's view").kind, NodeKind::camera);
    const NodeDesc& gate = node(made, "gate");
    EXPECT_EQ(std::tuple(gate.transform, made.meshes()[gate.mesh].bounds),
              std::tuple(Transform{}, Box{{0, 0, -0.25F}, {2, 3, 0}}));
    EXPECT_THAT(gate.properties, testing::Contains(Property{"speed", "5"}));
    EXPECT_NEAR(nearest_hit(made, {{3, 4.2F, -1.5F}, {-1, 0, 0}})->t, 3, 1e-4);

    Scene scene;
    ASSERT_TRUE(scene.add_level(made));
    scene.update();
    const auto touches = [&](Vec3 point, float reach) {
        return scene.touches(scene.find("trigger_once"), Box{point, point}.grown(reach));
    };
    EXPECT_TRUE(touches({4, 1, -1}, 0) && touches({4, 2.5F, -1}, 0.6F));
    EXPECT_FALSE(touches({4, 2.5F, -1}, 0.4F) || touches({5.1F, 1, -2.1F}, 0));
}

TEST_F(BrushMap, LightsAndTheSunComeInThroughTheSky) {
    const std::string lamp =
        entity("light_torch", {{"origin", "0 0 0"}, {"light", "200"}, {"wait", "2"}, {"_color", "255 0 0"}});
    const Level made = level(world(room(64, "sky1"), {{"_sunlight", "255"}, {"_sun_mangle", "0 -90 0"}}) + lamp +
                                 entity("light", {{"origin", "0 0 8"}, {"mangle", "90 0 0"}, {"angle", "60"}}),
                             {});
    const Light& torch = node(made, "light_torch").light;
    EXPECT_EQ(std::tuple(torch.type, torch.color, torch.range),
              std::tuple(LightType::point, Vec3{1, 0, 0}, 100.0F / 32));
    EXPECT_NEAR(node(made, "light").light.outer_angle, 0.5236, 1e-3);
    EXPECT_EQ(node(made, "light").transform.rotation, (Vec4{0, 0, 0, 1}));
    EXPECT_NEAR(node(made, "sun").light.intensity, 3.1416, 1e-3);

    // A slab hangs above the roof, as another room might.
    const auto lux_on_floor = [&](const std::string& roof) {
        const std::string text = world(room(64, roof) + brush({-99, -99, 200}, {99, 99, 201}), {{"_sunlight", "255"}});
        return lightmap_irradiance(level(text, {.bake = true, .texel_size = 0.5F}), {0, -2, 0}, {0, 1, 0}).value().z;
    };
    EXPECT_NEAR(lux_on_floor("sky1"), 3.15, 0.05);
    EXPECT_EQ(lux_on_floor("wall"), 0);
}

// The value that ericw-tools' light gives at a distance in map units, for a light of 300 and each `delay`.
double quake_light_value(int delay, double distance) {
    switch (delay) {
        case 0: return std::max(300 - distance, 0.0);
        case 1: return 300 * 128 / distance;
        case 2: return 300 * std::pow(128 / distance, 2);
        case 5: return 300 * std::pow(128 / (distance + 128), 2);
        default: return 300;
    }
}

// The value that a physical light stands for at a distance in metres. A value of 255 is 1.4 pi lux, and lux go with the
// value's 1.5th power.
double map_value_of(const Light& light, double metres) {
    const double window = light.range > 0 ? std::max(1 - std::pow(metres / light.range, 4), 0.0) : 1;
    const double lux = light.intensity * window / (metres * metres + light.softness * light.softness);
    return 255 * std::pow(lux / (1.4 * std::numbers::pi), 2.0 / 3);
}

TEST_F(BrushMap, EachDelayFormulaBecomesALightThatIsAboutAsBrightAndReachesAsFar) {
    // For each formula, distances in map units across the area that it lights well.
    const std::array<std::array<double, 3>, 6> distances{
        {{75, 150, 225}, {300, 600, 1200}, {160, 200, 256}, {32, 256, 1024}, {32, 256, 1024}, {64, 128, 384}}};
    const auto is_constant = [](int delay) { return delay == 3 || delay == 4; };
    for (int delay = 0; delay < 6; ++delay) {
        for (const int wait : {1, 2}) {
            SCOPED_TRACE(fmt::format("delay {}, wait {}", delay, wait));
            const std::string lamp = entity(
                "light", {{"origin", "0 0 0"}, {"delay", std::to_string(delay)}, {"wait", std::to_string(wait)}});
            const Light light = node(level(world(room(8)) + lamp, {}), "light").light;
            // The formulas take the distance times `wait`, and a metre is 32 units.
            const double units_per_metre = 32.0 * wait;
            const auto follows = [&](int formula) {
                return std::ranges::all_of(distances[delay], [&](double distance) {
                    const double wanted = quake_light_value(formula, distance);
                    return std::abs(map_value_of(light, distance / units_per_metre) - wanted) < wanted / 4;
                });
            };
            for (int formula = 0; formula < 6; ++formula)
                EXPECT_EQ(follows(formula), formula == delay || (is_constant(formula) && is_constant(delay)))
                    << formula;
            if (is_constant(delay)) {
                EXPECT_EQ(light.range, 0);
                continue;
            }
            // A value of 8 is all but black.
            EXPECT_LT(quake_light_value(delay, light.range * units_per_metre), 8.01);
            EXPECT_GT(quake_light_value(delay, light.range * units_per_metre * 0.75), 8);
        }
    }
}

TEST_F(BrushMap, ASurfaceLightMakesItsTextureGlowAndIsNoLampItself) {
    const auto map = [](const std::string& value) {
        return world(room(32, "trim")) +
               entity("light", {{"origin", "0 0 0"}, {"_surface", "TRIM"}, {"light", value}, {"_color", "255 0 0"}});
    };
    const auto material = [](const Level& made, const char* name) {
        return *std::ranges::find(made.materials(), name, &Material::name);
    };
    const Level made = level(map("100"), {.bake = true, .texel_size = 0.5F});
    const Material trim = material(made, "trim");
    EXPECT_GT(trim.emissive.x, 0);
    EXPECT_EQ(std::pair(trim.emissive.y, trim.emissive.z), std::pair(0.0F, 0.0F));
    EXPECT_NE(trim.maps[Material::emissive_map].texture, none);
    EXPECT_EQ(material(made, "wall").emissive, Vec3{});
    EXPECT_EQ(node(made, "light").kind, NodeKind::transform);
    const Vec3 on_floor = lightmap_irradiance(made, {0, -1, 0}, {0, 1, 0}).value();
    EXPECT_GT(on_floor.x, 0.1F);
    EXPECT_LT(on_floor.z, 0.001F);
    // Four times the value is eight times the light.
    EXPECT_NEAR(material(level(map("400"), {}), "trim").emissive.x / trim.emissive.x, 8, 1e-4);
}

// An upright brush from z = 0 to 2, whose eight sides meet at 45 degrees. One of its edges is at x = 2, y = 1.
std::string octagonal_brush() {
    const std::array<Vec2, 8> corners{{{2, -1}, {2, 1}, {1, 2}, {-1, 2}, {-2, 1}, {-2, -1}, {-1, -2}, {1, -2}}};
    std::string text =
        "{\n( 1 0 2 ) ( 0 0 2 ) ( 0 1 2 ) wall 0 0 0 1 1\n( 0 1 0 ) ( 0 0 0 ) ( 1 0 0 ) wall 0 0 0 1 1\n";
    for (std::size_t k = 0; k < corners.size(); ++k) {
        const Vec2 from = corners[k];
        const Vec2 to = corners[(k + 1) % corners.size()];
        text += fmt::format("( {0} {1} 0 ) ( {2} {3} 0 ) ( {2} {3} 1 ) wall 0 0 0 1 1\n", to.x, to.y, from.x, from.y);
    }
    return text + "}\n";
}

TEST_F(BrushMap, PhongSmoothsFacesThatAreUpToItsAngleApart) {
    // Two sides and the top meet at this corner.
    const auto normals_at_corner = [&](const std::vector<Property>& keys) {
        std::vector<Vec3> normals;
        for (const Vertex& vertex : vertices_of(level(world("") + entity("func_detail", keys, octagonal_brush())))) {
            const bool is_new =
                std::ranges::none_of(normals, [&](Vec3 n) { return length(n - vertex.normal) < 0.01F; });
            if (vertex.position == Vec3{2, 2, -1} && is_new) normals.push_back(vertex.normal);
        }
        return normals;
    };
    const auto about = [](Vec3 wanted) {
        return testing::Truly([=](Vec3 normal) { return length(normal - wanted) < 0.01F; });
    };
    const auto flat = testing::UnorderedElementsAre(about({0, 1, 0}), about({1, 0, 0}), about({0.707F, 0, -0.707F}));
    const auto round_sides = testing::UnorderedElementsAre(about({0, 1, 0}), about({0.924F, 0, -0.383F}));
    EXPECT_THAT(normals_at_corner({}), flat);
    EXPECT_THAT(normals_at_corner({{"_phong", "0"}}), flat);
    EXPECT_THAT(normals_at_corner({{"_phong", "1"}}), round_sides);
    EXPECT_THAT(normals_at_corner({{"_phong", "1"}, {"_phong_angle", "0"}}), round_sides);
    EXPECT_THAT(normals_at_corner({{"_phong", "1"}, {"_phong_angle", "44"}}), flat);
    EXPECT_THAT(normals_at_corner({{"_phong_angle", "45"}}), round_sides);
    EXPECT_THAT(normals_at_corner({{"_phong_angle", "90"}}), testing::SizeIs(1));
}

TEST_F(BrushMap, ADoorAtRestSharesItsCornersWithTheEdgesThatItTouches) {
    const auto has_corner = [&](double door_y) {
        const Level made =
            level(world(brush({0, 0, 0}, {8, 8, 1})) + entity("func_door", {}, brush({3, door_y, 1}, {5, 2, 4})));
        return std::ranges::count(vertices_of(made), Vec3{3, 1, 0}, &Vertex::position) > 0;
    };
    EXPECT_TRUE(has_corner(0));
    EXPECT_FALSE(has_corner(1));
}

TEST_F(BrushMap, PatchesThatTouchAreDividedAlike) {
    // Both have the same gentle curve at z = 0. The second bulges much more at its far end.
    const auto patch = [](double end_z, double end_bulge) {
        std::string text = "{ patchDef2 { wall ( 3 3 0 0 0 ) (\n";
        for (const double x : end_z > 0 ? std::array{0, 64, 128} : std::array{128, 64, 0}) {
            const double middle = x == 64 ? 1 : 0;
            text += fmt::format("( ( {0} {1} 0 0 0 ) ( {0} {2} {3} 0 0 ) ( {0} {4} {5} 0 0 ) )\n", x, -8 * middle,
                                -(8 + end_bulge) / 2 * middle, end_z / 2, -end_bulge * middle, end_z);
        }
        return text + ") } }\n";
    };
    const Level made = level(world(patch(64, 8) + patch(-64, 200)), {.repair = false});
    std::array<std::set<float>, 2> along_seam;
    for (const FoundTriangle& triangle : triangles_of(made)) {
        for (const Vec3 corner : triangle.corners) {
            if (corner.y == 0) along_seam[bounds_of(triangle.corners).max.y > 0 ? 0 : 1].insert(corner.x);
        }
    }
    EXPECT_TRUE(along_seam[0] == along_seam[1] && along_seam[0].size() == 17);
    EXPECT_TRUE(nearest_hit(made, {{2, 1, 9}, {0, 0, -1}})->front_face);
    EXPECT_EQ(triangles_of(level(world(patch(64, 8)), {})).size(), 8U);
}

TEST_F(BrushMap, ABrokenBrushIsAWarningAndTheRestCompiles) {
    const std::string good = brush({0, 0, 0}, {1, 1, 1});
    std::string open = brush({5, 6, 7}, {9, 9, 9}, "{bars");
    const std::string misspelled = std::string(open).replace(open.rfind("0 0 0"), 1, "O");
    open.erase(open.rfind("\n(") + 1, open.rfind('}') - open.rfind("\n(") - 1);
    for (const std::string& broken : {open, misspelled, brush({5, 6, 7}, {9, 9, 7})}) {
        const CompiledLevel result = compiled(world(broken + good));
        EXPECT_THAT(result.warnings, testing::ElementsAre(AllOf(HasSubstr("a.map: line 3"), HasSubstr("near (5 "))));
        EXPECT_NEAR(area_of(*Level::borrow(result.bytes)), 6, 1e-6);
    }
    const std::string whole = world(good + good);
    EXPECT_THAT(error_from(scratch.write("a.map", whole.substr(0, whole.size() - 30))), HasSubstr("cut short"));
}

TEST_F(BrushMap, OmittedLayersGoWithAllThatIsInThem) {
    const auto area = [&](const std::string& omit) {
        return area_of(level(
            world(brush({0, 0, 0}, {1, 1, 1})) +
            entity("func_group", {{"_tb_type", "_tb_layer"}, {"_tb_id", "1"}, {"_tb_layer_omit_from_export", omit}}) +
            entity("func_group", {{"_tb_type", "_tb_group"},
                                  {"_tb_id", "2"},
                                  {"_tb_layer", "1"},
                                  {"_tb_transformation", "9 0 0 0 0 9 0 0 0 0 9 0 0 0 0 1"}}) +
            entity("func_detail", {{"_tb_group", "2"}}, brush({3, 0, 0}, {4, 1, 1}))));
    };
    EXPECT_EQ(std::pair(area("1"), area("0")), std::pair(6.0, 12.0));
}

TEST_F(BrushMap, ShaderScriptsSayWhatIsSkyAndWhatGlows) {
    scratch.write("scripts/all.shader", R"(textures/space/night { surfaceparm sky
        q3map_sun 1 1 1 100 0 90 }
        textures/space/lamp
        { q3map_surfacelight 500
          { map textures/wall.tga } })");
    const Level made =
        level(world(brush({0, 0, 0}, {1, 1, 1}, "space/night") + brush({2, 0, 0}, {3, 1, 1}, "space/lamp") +
                    brush({4, 0, 0}, {5, 1, 1}, "common/caulk")));
    const auto material = [&](const char* name) { return *std::ranges::find(made.materials(), name, &Material::name); };
    EXPECT_TRUE(material("space/night").collision_only);
    EXPECT_TRUE(material("space/lamp").emissive.x > 1 && material("space/lamp").maps[0].texture != none);
    EXPECT_EQ(node(made, "sun").light.type, LightType::directional);
}

TEST_F(BrushMap, GivesTheSameLevelHoweverItIsSaved) {
    const std::string text =
        "// A room\n" + world(room(8), {{"message", "Caf\xC3\xA9"}}) + entity("light", {{"origin", "0 0 0"}});
    const auto replaced = [&](const std::string& from, const std::string& to) {
        std::string changed = text;
        for (std::size_t at = 0; (at = changed.find(from, at)) != std::string::npos; at += to.size())
            changed.replace(at, from.size(), to);
        return changed;
    };
    std::string utf16 = "\xFF\xFE";
    for (const char c : replaced("\xC3\xA9", "\xE9")) utf16 += {c, '\0'};
    const std::vector<std::byte> bytes = compiled(text).bytes;
    for (const std::string& saved :
         {replaced("\n", "\r\n"), replaced("\n", "\r"), replaced("\n", " ; note\n\t "), replaced("( ", "("),
          replaced(" )", ")"), replaced("wall", "WALL"), replaced("\xC3\xA9", "\xE9"), "\xEF\xBB\xBF" + text, utf16})
        EXPECT_EQ(compiled(saved).bytes, bytes);
    EXPECT_NE(compiled(replaced("wall", "trim")).bytes, bytes);
}

}  // namespace
}  // namespace leafbin::test
