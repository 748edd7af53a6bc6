#include "viewer/pilot.h"

namespace leafbin {
namespace {

constexpr Vec3 feet_to_eye{0, 1.65F, 0};
// The highest step that the walker climbs, in metres. The stairs of brush maps are this high.
constexpr float step_height = 0.6F;
constexpr float gravity = 15;       // Metres a second, each second.
constexpr float jump_speed = 5.5F;  // Metres a second.
// In radians. It is just short of straight up, where the view would have no sideways direction.
constexpr float max_pitch = 1.56F;

// The viewer has no game to open a brush map's doors, so it walks through them.
bool is_door(const NodeDesc& node) {
    return std::ranges::any_of(
        node.properties, [](const Property& p) { return p.key == "classname" && p.value.starts_with("func_door"); });
}

}  // namespace

void Pilot::look(Vec3 from, Vec3 direction) {
    eye = from;
    yaw_ = pitch_ = 0;
    turn(std::atan2(direction.x, -direction.z), std::atan2(direction.y, std::hypot(direction.x, direction.z)));
}

Vec3 Pilot::forward() const {
    return {std::sin(yaw_) * std::cos(pitch_), std::sin(pitch_), -std::cos(yaw_) * std::cos(pitch_)};
}

void Pilot::turn(float right, float up) {
    yaw_ += right;
    pitch_ = std::clamp(pitch_ + up, -max_pitch, max_pitch);
}

void Pilot::move(Vec3 wish, float seconds, const Scene& scene) {
    const Vec3 right{std::cos(yaw_), 0, std::sin(yaw_)};
    if (!walks) {
        eye = eye + (right * wish.x + Vec3{0, wish.y, 0} + forward() * wish.z) * (speed * seconds);
        rising_speed_ = 0;
        return;
    }
    walk((right * wish.x + cross(Vec3{0, 1, 0}, right) * wish.z) * (speed * seconds), wish.y > 0, seconds, scene);
}

void Pilot::walk(Vec3 step, bool jumps, float seconds, const Scene& scene) {
    const QueryFilter filter{.accept = [&](const FoundTriangle& found) { return !is_door(*scene.desc(found.node)); }};
    if (eye != body_.feet() + feet_to_eye) {
        // A camera can be lower than a walker's eyes, and the feet must not start under the floor.
        const std::optional<Hit> floor = nearest_hit(scene, {eye, -feet_to_eye, 1}, filter);
        body_.teleport(floor ? floor->position : eye - feet_to_eye);
    }
    body_.step_height = body_.ground_snap = step_height;
    if (body_.ground()) rising_speed_ = jumps ? jump_speed : 0;
    // With no ground below, the walker stays at its height, because that tile may not have arrived yet.
    const bool can_fall = any_hit(scene, {eye, {0, -1, 0}}, filter).has_value();
    if (body_.hit_ceiling()) rising_speed_ = 0;
    rising_speed_ = can_fall ? rising_speed_ - gravity * seconds : 0;
    body_.move(scene, step + Vec3{0, rising_speed_ * seconds, 0}, filter);
    eye = body_.feet() + feet_to_eye;
}

}  // namespace leafbin
