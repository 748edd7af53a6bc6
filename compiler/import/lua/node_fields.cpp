// Turns the fields of a script's tables into nodes and materials, with the defaults that docs/lua.md lists.
#include "compiler/import/lua/node_fields.h"

#include "compiler/support/angles.h"

namespace leafbin {
namespace {

constexpr auto radians_per_degree = static_cast<float>(std::numbers::pi / 180);

constexpr std::size_t max_lod_distances = 64;
// Degrees. A perspective projection needs a field of view strictly between 0 and 180.
constexpr double least_fov = 0.01;
constexpr double most_fov = 179;
// Metres. A perspective projection needs its near plane in front of the eye.
constexpr double least_near_distance = 1e-6;
// A direction whose Y is at least this is vertical, so that its cross product with the up axis has no direction.
constexpr double vertical_cosine = 0.999999;

// Rolls about Z, then pitches about X, then turns about Y.
Affine rotation_of(DVec3 degrees) {
    const auto about = [&](std::size_t axis) {
        Affine turn;
        const std::size_t u = (axis + 1) % 3;
        const std::size_t v = (axis + 2) % 3;
        turn.axes[u][u] = cos_degrees(degrees[axis]);
        turn.axes[v][v] = turn.axes[u][u];
        turn.axes[u][v] = sin_degrees(degrees[axis]);
        turn.axes[v][u] = -turn.axes[u][v];
        return turn;
    };
    return about(1) * about(0) * about(2);
}

// Turns a camera or a light so that its -Z points at the `target`, if it has one.
void aim(Fields& fields, SourceNode& node) {
    if (!fields.has("target")) return;
    const DVec3 back = normalize(node.local.position - fields.vector("target", {}));
    if (back == DVec3{}) fields.refuse("target", "away from the position");
    const DVec3 right = std::abs(back.y) < vertical_cosine ? normalize(cross(DVec3{0, 1, 0}, back)) : DVec3{1, 0, 0};
    node.local.axes = {right, cross(back, right), back};
}

}  // namespace

SourceNode read_common_fields(Fields& fields) {
    SourceNode node;
    node.desc.name = fields.text("name");
    node.local = translation(fields.vector("position", {}));
    node.local = node.local * rotation_of(fields.vector("rotation", {}));
    node.local = node.local * scaling(fields.vector("scale", {1, 1, 1}, true));
    node.desc.model_scale = Vec3(fields.vector("model_scale", {1, 1, 1}, true));
    node.desc.color = fields.color("color", {1, 1, 1, 1});
    node.desc.pass = static_cast<Pass>(fields.choice("pass", static_cast<std::size_t>(Pass::dynamics),
                                                     {"scene", "static", "dynamic", "terrain", "background"}));
    node.desc.properties = fields.properties("properties");
    node.material = fields.material("material");
    if (const std::optional<bool> moves = fields.flag("dynamic")) node.motion = *moves ? Motion::moving : Motion::fixed;
    if (fields.flag("static") == true) node.motion = Motion::fixed;
    node.collision_only = fields.flag("collision_only") == true;
    node.impostors = fields.flag("impostors") == true;
    if (fields.has("detail_area"))
        node.area = fields.whole("detail_area", 0, 0, std::numeric_limits<std::int64_t>::max());
    return node;
}

void read_switch(Fields& fields, SourceNode& node) {
    node.desc.kind = NodeKind::switcher;
    // Lua counts from 1, so 0 wraps round to `none`.
    node.desc.active_child = static_cast<std::uint32_t>(fields.whole("active", 1, 0, fields.children().size())) - 1;
}

void read_lod(Fields& fields, SourceNode& node) {
    node.desc.kind = NodeKind::lod;
    for (const double distance : fields.numbers("distances", 1, max_lod_distances))
        node.desc.lod_distances.push_back(static_cast<float>(distance));
    if (node.desc.lod_distances.empty() || !std::ranges::is_sorted(node.desc.lod_distances))
        fields.refuse("distances", "ascending numbers");
    if (fields.children().size() > node.desc.lod_distances.size() + 1)
        fields.refuse("distances", "longer, for that many children");
}

void read_billboard(Fields& fields, SourceNode& node) {
    node.desc.kind = NodeKind::billboard;
    node.desc.upright = fields.flag("upright") == true;
}

void read_camera(Fields& fields, SourceNode& node) {
    node.desc.kind = NodeKind::camera;
    Lens& lens = node.desc.lens;
    lens.fov_y = fields.real("fov", 60, least_fov, most_fov) * radians_per_degree;
    lens.near_distance = fields.real("near", lens.near_distance, least_near_distance);
    lens.far_distance = fields.real("far", lens.far_distance);
    lens.ortho_height = fields.real("ortho_height", 0);
    if (lens.far_distance <= lens.near_distance) fields.refuse("far", "more than \"near\"");
    aim(fields, node);
}

void read_light(Fields& fields, SourceNode& node) {
    node.desc.kind = NodeKind::light;
    Light& light = node.desc.light;
    light.type = static_cast<LightType>(
        fields.choice("type", static_cast<std::size_t>(LightType::point), {"directional", "point", "spot"}));
    light.color = node.desc.color.xyz();
    light.intensity = fields.real("intensity", 1);
    light.range = fields.real("range", 0);
    light.inner_angle = fields.real("inner_angle", 0, 0, 90) * radians_per_degree;
    light.outer_angle = fields.real("outer_angle", 45, 0, 90) * radians_per_degree;
    aim(fields, node);
}

void read_keyframed(Fields& fields, SourceNode& node) {
    node.desc.kind = NodeKind::keyframed;
    const bool step = fields.flag("step") == true;
    std::vector<Track> tracks{{Channel::position, step}, {Channel::rotation, step}, {Channel::scale, step}};
    float time = 0;
    fields.for_each_table("keys", [&](Fields& key) {
        if (!key.has("time")) key.refuse("time", "given");
        time = key.real("time", 0, time);
        const auto add = [&](Track& track, DVec3 exact) {
            const Vec3 value(exact);
            track.keys.push_back({time, {value.x, value.y, value.z}});
        };
        if (key.has("position")) add(tracks[0], key.vector("position", {}));
        if (key.has("rotation"))
            tracks[1].keys.push_back(
                {time, decompose(rotation_of(key.vector("rotation", {}))).value_or(Transform{}).rotation});
        if (key.has("scale")) add(tracks[2], key.vector("scale", {}, true));
    });
    std::erase_if(tracks, [](const Track& track) { return track.keys.empty(); });
    node.desc.tracks = std::move(tracks);
    node.desc.loop_seconds = fields.flag("loop") != false ? time : 0;
}

void read_custom(Fields& fields, SourceNode& node) {
    node.desc.kind = NodeKind::custom;
    node.desc.custom_kind = fields.text("kind");
    if (node.desc.custom_kind.empty()) fields.refuse("kind", "the name that the engine registers");
}

SourceMaterial read_material(Fields& fields, const std::function<std::uint32_t(const std::string&)>& find_image) {
    const Vec4 glow = fields.color("emissive", fields.has("emissive_texture") ? Vec4{1, 1, 1, 1} : Vec4{});
    SourceMaterial source{{.name = fields.text("name"),
                           .base_color = fields.color("color", {1, 1, 1, 1}),
                           .emissive = glow.xyz(),
                           .metallic = fields.real("metallic", 0, 0, 1),
                           .roughness = fields.real("roughness", 1, 0, 1),
                           .alpha = static_cast<AlphaMode>(fields.choice("alpha", 0, {"opaque", "mask", "blend"})),
                           .alpha_cutoff = fields.real("alpha_cutoff", 0.5F, 0, 1),
                           .two_sided = fields.flag("two_sided") == true,
                           .unlit = fields.flag("unlit") == true},
                          !fields.has("alpha")};
    TextureMap sampling;
    sampling.wrap_u = static_cast<Wrap>(fields.choice("wrap", 0, {"repeat", "clamp", "mirror"}));
    sampling.wrap_v = sampling.wrap_u;
    sampling.mag_filter = static_cast<Filter>(fields.choice("filter", 0, {"linear", "nearest"}));
    // These are in the order of Material::Map.
    constexpr std::array keys{"texture", "emissive_texture", "metallic_roughness_texture", "normal_texture"};
    static_assert(keys.size() == std::tuple_size_v<decltype(Material::maps)>);
    for (std::size_t map = 0; map < keys.size(); ++map) {
        source.material.maps[map] = sampling;
        if (fields.has(keys[map])) source.material.maps[map].texture = find_image(fields.text(keys[map]));
    }
    return source;
}

}  // namespace leafbin
