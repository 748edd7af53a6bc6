// Turns a map's point entities into nodes, following Quake's conventions for their angles, targets and flags.
#include "compiler/import/map/point_entities.h"

#include "compiler/import/map/images.h"
#include "compiler/support/angles.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// A Quake player's eyes are this many units above the origin.
constexpr double eye_height = 22;

// These values of an entity's `angle` are not yaws, but stand for straight up and straight down.
constexpr double angle_for_up = -1;
constexpr double angle_for_down = -2;

// Returns the entity's forward and up directions.
std::pair<DVec3, DVec3> heading_of(const MapEntity& entity) {
    const double angle = entity.number("angle");
    DVec3 plain{0, angle, 0};
    if (angle == angle_for_up) plain = {-90, 0, 0};
    if (angle == angle_for_down) plain = {90, 0, 0};
    // These are pitch, yaw and roll, and a pitch of 90 is down.
    const DVec3 angles = entity.vector("angles").value_or(entity.vector("mangle").value_or(plain));
    const DVec3 forward = direction_of(angles.y, -angles.x);
    const DVec3 up = direction_of(angles.y, 90 - angles.x);
    return {forward, up * cos_degrees(angles.z) + cross(forward, up) * sin_degrees(angles.z)};
}

// Other formats are taken to be in the map's own units, as Quake's are.
bool states_its_units(const std::string& extension) {
    return extension == ".glb" || extension == ".gltf" || extension == ".fbx" || extension == ".dae";
}

}  // namespace

SourceNode node_of(const MapEntity& entity) {
    const std::string_view name = entity.text("targetname");
    return {{.name = name.empty() ? entity.class_name() : std::string(name),
             .kind = NodeKind::transform,
             .properties = entity.properties}};
}

PointEntities::PointEntities(Import& import, const MapFile& map, const Affine& to_level)
    : import_(import), is_quake3_(map.is_quake3), to_level_(to_level), metres_per_unit_(length(to_level.axes[0])) {
    for (const MapEntity& entity : map.entities) {
        const std::optional<DVec3> origin = entity.vector("origin");
        if (origin && !entity.text("targetname").empty())
            targets_.emplace(lower_case(entity.text("targetname")), *origin);
    }
}

Affine PointEntities::looking(DVec3 place, DVec3 forward, DVec3 up) const {
    return translation(to_level_.point(place)) * facing(to_level_.direction(forward), to_level_.direction(up));
}

void PointEntities::add(const MapEntity& entity, ClassMeaning meaning) {
    if (!entity.vector("origin") && !entity.text("origin").empty())
        import_.warn(fmt::format("line {}: the origin of {} is not three numbers, so it is put at zero", entity.line,
                                 entity.class_name()));
    SourceNode node = node_of(entity);
    const auto [forward, up] = heading_of(entity);
    node.local = looking(entity.vector("origin").value_or(DVec3{}), forward, up);
    if (meaning == ClassMeaning::light) add_light(entity, node);
    const std::uint32_t index = import_.model.add(std::move(node), 0);
    if (meaning == ClassMeaning::model) add_model(entity, index);
    const auto is_second_best = [](const MapEntity& start) { return start.class_name() == "info_player_deathmatch"; };
    if (meaning == ClassMeaning::start && (start_ == nullptr || (is_second_best(*start_) && !is_second_best(entity))))
        start_ = &entity;
}

// A light stays a marker if it only makes a texture glow, or if it is off until the game switches it on.
void PointEntities::add_light(const MapEntity& entity, SourceNode& node) {
    const bool starts_off =
        !is_quake3_ && !entity.text("targetname").empty() && std::fmod(entity.number("spawnflags"), 2) == 1;
    if (starts_off || !entity.text("_surface").empty()) return;
    const auto target = targets_.find(lower_case(entity.text("target")));
    const std::optional<MapLight> light = light_of(
        entity, target != targets_.end() ? std::optional(target->second) : std::nullopt, is_quake3_, metres_per_unit_);
    if (!light) return import_.drop("lights that darken");
    node.desc.kind = NodeKind::light;
    node.desc.light = light->light;
    node.local = looking(entity.vector("origin").value_or(DVec3{}), light->direction);
}

void PointEntities::add_sun(const MapLight& sun) {
    import_.model.add({{.name = "sun", .kind = NodeKind::light, .light = sun.light}, looking({}, sun.direction)}, 0);
}

const Model* PointEntities::find_model(const MapEntity& entity) {
    const auto [known, is_new] = models_.try_emplace(lower_case(entity.text("model")));
    std::optional<Model>& model = known->second;
    if (!is_new) return model ? &*model : nullptr;
    try {
        const std::vector<Path> places = game_folders(import_);
        const std::optional<Path> path = import_.files.find(entity.text("model"), places);
        if (!path) fail("it was not found; {}", import_.files.where_looked(places));
        const std::string extension = lower_case(path->extension().string());
        if (extension == ".map") fail("one map cannot be a model in another");
        model = import_.read_nested(*path, {.scale = states_its_units(extension) ? 0 : metres_per_unit_});
    } catch (const Failure& failure) {
        import_.warn(fmt::format("line {}: the model \"{}\" is left out: {}", entity.line, entity.text("model"),
                                 failure.what()));
    }
    return model ? &*model : nullptr;
}

void PointEntities::add_model(const MapEntity& entity, std::uint32_t parent) {
    const Model* model = find_model(entity);
    if (model == nullptr) return;
    const double size = entity.number("modelscale") != 0 ? entity.number("modelscale") : 1;
    const DVec3 scale = entity.vector("modelscale_vec").value_or(DVec3{size, size, size});
    // The marker faces down its -Z, and a model faces along its X.
    const Affine turned{{DVec3{0, 0, -scale.x}, DVec3{0, scale.z, 0}, DVec3{scale.y, 0, 0}}};
    import_.model.add_copy(*model, import_.model.add({.local = turned, .may_be_marker = false}, parent));
}

void PointEntities::add_start_camera() {
    if (start_ == nullptr) return;
    const DVec3 eye = start_->vector("origin").value_or(DVec3{}) + DVec3{0, 0, eye_height};
    import_.model.add({{.name = "player's view", .kind = NodeKind::camera}, looking(eye, heading_of(*start_).first)},
                      0);
}

}  // namespace leafbin
