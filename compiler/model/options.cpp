#include "compiler/model/options.h"

#include <fmt/format.h>

#include "compiler/model/map_meanings.h"
#include "compiler/support/text.h"
#include "runtime/math/geometry.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

using O = CompileOptions;
using enum Recorded;

// The lists of names are indexed by the values of their enumerations.
static_assert(tree_names.size() == static_cast<std::size_t>(TreeKind::quadtree_y) + 1);
static_assert(up_names.size() == static_cast<std::size_t>(UpAxis::z) + 1);
static_assert(quality_names.size() == static_cast<std::size_t>(BakeQuality::final) + 1);
static_assert(texture_meaning_names.size() == static_cast<std::size_t>(TextureMeaning::origin) + 1);
static_assert(class_meaning_names.size() == static_cast<std::size_t>(ClassMeaning::ignore) + 1);

// A level records its options in this order, so moving a row changes its bytes.
constexpr auto table = std::to_array<Option>({
    {"texture-dir", &O::texture_dirs, "Import", "Another folder to look for textures in", never},
    {"root", &O::root, "Import", "Read nothing outside this folder", never},
    {"scale", &O::scale, "Import", "Metres in a unit of the files; 0 takes what they state", always, 0, 1e9},
    {"up", &O::up, "Import", "The files' up axis", always},
    {"strict", &O::strict, "Import", "Make warnings errors", never},
    {"dynamic", &O::dynamic, "Import", "Nodes to keep out of the static tree"},
    {"collision-only", &O::collision_only, "Import", "Nodes or materials that are never drawn"},
    {"detail-area", &O::detail_areas, "Import", "Nodes or materials that become boxes: PATTERN or PATTERN=VALUE"},
    {"impostors", &O::impostors, "Import", "Dynamic nodes to render impostors for"},

    {"map-texture", &O::map_textures, "Brush maps",
     "PATTERN=MEANING: solid, fence, liquid, sky, skip, nodraw, clip, hint, trigger or origin"},
    {"map-class", &O::map_classes, "Brush maps",
     "PATTERN=MEANING: node, world, detail, fence, illusionary, trigger, light, model, start or ignore"},

    {"instancing", &O::instancing, "Instances",
     "Store a mesh that is placed many times once; the engine must draw instances"},
    {"hideable", &O::hideable, "Instances", "Nodes to make instances of, so that a game can hide them"},
    {"no-objects", &O::objects, "Instances", "Do not store which object each triangle came from"},

    {"tree", &O::tree, "Tree", "The kind of tree", always},
    {"clip", &O::clip, "Tree", "Cut triangles at the cell planes", always},
    {"leaf-triangles", &O::leaf_triangles, "Tree", "Most triangles in a leaf", always, 1, none},
    {"leaf-areas", &O::leaf_areas, "Tree", "Most detail areas in a leaf", always, 1, none},
    {"leaf-size", &O::leaf_size, "Tree", "Longest side of a leaf in metres; 0 is no limit", always, 0, 1e9},
    {"max-depth", &O::max_depth, "Tree", "Most two-way splits above a leaf", always, 1, max_tree_depth},

    {"no-repair", &O::repair, "Surface", "Leave T-junctions as they are", always},
    {"weld-position", &O::weld_position, "Surface", "Metres; 0 suits the scene, starting from 0.5 mm", always, 0, 1000},
    {"weld-normal", &O::weld_normal, "Surface", "Degrees", always, 0, 90},
    {"weld-uv", &O::weld_uv, "Surface", "Texture repeats", always, 0, 1},
    {"weld-color", &O::weld_color, "Surface", "Of full brightness", always, 0, 1},
    {"crease-angle", &O::crease_angle, "Surface", "Degrees from which made normals are hard", always, 0, 180},

    {"bake", &O::bake, "Light", "Bake lightmaps and probes; the engine must draw them"},
    {"bake-quality", &O::bake_quality, "Light", "How many rays and texels to spend"},
    {"texel-size", &O::texel_size, "Light", "Metres; 0 suits the scene", if_changed, 0, 1000},
    {"sky", &O::sky, "Light", "R,G,B in cd/m2, or what to multiply --sky-image by"},
    {"sky-image", &O::sky_image, "Light", "A panorama to light the scene with, usually a .hdr file", never},
    {"sun", &O::sun, "Light", "DX,DY,DZ,LUX: the way that its light travels, and its strength"},
    {"lightmap-uvs", &O::lightmap_uvs, "Light", "Make lightmap coordinates without baking"},

    {"max-vertices", &O::max_vertices, "Output", "Most vertices in a buffer; above 65535, indices have 32 bits", always,
     3, none},
    {"no-lod", &O::lod, "Output", "Store no simplified geometry", always},
    {"no-render-data", &O::render_data, "Output", "Store only what queries need, for a server", always},
    {"lossless-textures", &O::lossless_textures, "Output", "Do not block-compress textures", always},
    {"compress", &O::compress, "Output", "Compress the geometry and the tree, for shipping", always},
    {"threads", &O::threads, "Output", "0 uses every core", never, 0, 1024},
});

template <class T>
constexpr bool is_number = std::is_arithmetic_v<T> && !std::is_same_v<T, bool>;

// Spells a value as a level records it. A bool is "true" if its flag was given, which turns it from its default.
template <class T>
std::vector<std::string> spelled(const T& value, const T& by_default) {
    if constexpr (std::is_same_v<T, bool>) return {value != by_default ? "true" : "false"};
    if constexpr (is_number<T>) return {fmt::format("{}", value)};
    if constexpr (std::is_enum_v<T>) return {std::string(names_of(value)[static_cast<std::size_t>(value)])};
    if constexpr (std::is_same_v<T, std::vector<std::string>>) return value;
    if constexpr (std::is_same_v<T, std::optional<Vec3>>) {
        if (value) return {fmt::format("{},{},{}", value->x, value->y, value->z)};
    }
    if constexpr (std::is_same_v<T, std::optional<Vec4>>) {
        if (value) return {fmt::format("{},{},{},{}", value->x, value->y, value->z, value->w)};
    }
    return {};
}

template <class T>
void read_spelled(const std::string& text, const T& by_default, T& value) {
    if constexpr (std::is_same_v<T, bool>) value = by_default != (text == "true");
    if constexpr (is_number<T>) value = parse_number<T>(text).value_or(by_default);
    if constexpr (std::is_same_v<T, std::vector<std::string>>) value.push_back(text);
    if constexpr (std::is_enum_v<T>) {
        const auto names = names_of(value);
        if (const auto name = std::ranges::find(names, text); name != names.end())
            value = static_cast<T>(name - names.begin());
    }
}

// Returns what is wrong with the options for the sky and the sun, or null.
const char* fault_of_light(const CompileOptions& options) {
    constexpr float brightest = 1e9F;
    const auto is_light = [](float value) { return value >= 0 && value <= brightest; };
    const Vec3 sky = options.sky.value_or(Vec3{});
    const Vec4 sun = options.sun.value_or(Vec4{0, -1, 0, 0});
    if (!is_light(sky.x) || !is_light(sky.y) || !is_light(sky.z)) return "--sky must be three numbers from 0 to 1e9";
    if (!is_light(sun.w) || !is_finite(sun.xyz()) || sun.xyz() == Vec3{})
        return "--sun needs a direction, and a strength from 0 to 1e9";
    if (!options.bake && (options.sky || options.sun || !options.sky_image.empty()))
        return "--sky, --sky-image and --sun need --bake";
    return nullptr;
}

}  // namespace

std::span<const Option> option_table() {
    return table;
}

std::optional<Error> check_options(const CompileOptions& options) {
    for (const Option& option : table) {
        const auto number_in = [&]<class T>(T O::*field) {
            if constexpr (is_number<T>) return static_cast<double>(options.*field);
            return option.least;
        };
        const double value = std::visit(number_in, option.field);
        if (!(value >= option.least && value <= option.most)) {
            return Error{ErrorCode::bad_usage, fmt::format("--{} must be from {} to {}, not {}", option.name,
                                                           option.least, option.most, value)};
        }
    }
    if (const char* fault = fault_of_light(options)) return Error{ErrorCode::bad_usage, fault};
    for (const auto& [flag, rules, names] : {std::tuple("map-texture", &options.map_textures, &texture_meaning_names),
                                             std::tuple("map-class", &options.map_classes, &class_meaning_names)}) {
        for (const std::string& rule : *rules) {
            if (!parse_meaning_rule(rule, *names))
                return Error{ErrorCode::bad_usage,
                             fmt::format("--{} \"{}\" must be PATTERN=MEANING, where the meaning is one of: {}", flag,
                                         rule, fmt::join(*names, ", "))};
        }
    }
    if (options.clip && options.tree == TreeKind::bvh) {
        return Error{ErrorCode::bad_usage,
                     "--clip needs cell planes, which a BVH lacks: add --tree kd, octree or quadtree"};
    }
    return std::nullopt;
}

std::vector<Property> describe_options(const CompileOptions& options) {
    const CompileOptions defaults;
    std::vector<Property> recorded;
    for (const Option& option : table) {
        const auto record = [&](auto field) {
            if (option.recorded == never || (option.recorded == if_changed && options.*field == defaults.*field))
                return;
            for (const std::string& value : spelled(options.*field, defaults.*field))
                recorded.push_back({option.name, to_utf8(value)});
        };
        std::visit(record, option.field);
    }
    return recorded;
}

CompileOptions options_from(std::span<const Property> recorded) {
    const CompileOptions defaults;
    CompileOptions options;
    for (const Property& property : recorded) {
        const auto option = std::ranges::find(table, property.key, &Option::name);
        if (option == table.end()) continue;
        std::visit([&](auto field) { read_spelled(property.value, defaults.*field, options.*field); }, option->field);
    }
    return options;
}

AreaPattern parse_area_pattern(const std::string& text) {
    const std::size_t equals = text.rfind('=');
    if (equals == std::string::npos) return {text, 0};
    const std::optional<std::uint64_t> value = parse_number<std::uint64_t>(std::string_view(text).substr(equals + 1));
    return value ? AreaPattern{text.substr(0, equals), *value} : AreaPattern{text, 0};
}

}  // namespace leafbin
