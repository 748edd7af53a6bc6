#include "compiler/import/map/lights.h"

#include "compiler/support/angles.h"

namespace leafbin {
namespace {

constexpr double full_value = 255;
constexpr double default_value = 300;
// The formulas have the light's own value at this distance.
constexpr double unit_distance = 128;
// A value below this is all but black.
constexpr double faintest = 8;
// Quake's textures reflect about a tenth of the light, so one must be this much brighter to emit as a lamp does.
constexpr float glow_over_texture = 6;

// A value is a brightness on screen, which makes light its 2.2th power. But Quake adds the values of several lights,
// and so gets more from them than their sum. A lower power allows for that.
float lux_of(double value) {
    const double share = std::max(value, 0.0) / full_value;
    return static_cast<float>(std::numbers::pi * share * std::sqrt(share));
}

Vec3 color_of(std::optional<DVec3> given) {
    const Vec3 color = max_each(Vec3(given.value_or(DVec3{1, 1, 1})), {});
    // A black light is one whose colour was never set.
    if (color == Vec3{}) return {1, 1, 1};
    const Vec3 share = min_each(largest(color) > 1 ? color / 255 : color, {1, 1, 1});
    return Vec3{lux_of(share.x * full_value), lux_of(share.y * full_value), lux_of(share.z * full_value)} /
           lux_of(full_value);
}

// Half-Life's `_light` is a colour and then a value.
std::pair<double, Vec3> value_and_color(const MapEntity& entity) {
    const std::vector<double> numbers = entity.numbers(entity.text("light").empty() ? "_light" : "light");
    if (numbers.size() >= 3)
        return {numbers.size() > 3 ? numbers[3] : full_value, color_of(DVec3{numbers[0], numbers[1], numbers[2]})};
    return {numbers.empty() || numbers[0] == 0 ? default_value : numbers[0],
            color_of(entity.vector(entity.text("_color").empty() ? "color" : "_color"))};
}

struct Falloff {
    /// The distance at which the lights are made to agree, and the value there.
    double distance = 0;
    double value = 0;
    double range = 0;
    double softness = 0;
};

Falloff falloff_of(double value, double formula) {
    constexpr double mid_grey = 128;
    const double root = unit_distance * std::sqrt(value);
    if (formula == 1) return {value * unit_distance / mid_grey, mid_grey, value * unit_distance / faintest, value};
    if (formula == 2)
        return {root / std::sqrt(mid_grey), mid_grey, root / std::sqrt(faintest), root / std::sqrt(8 * full_value)};
    if (formula == 3 || formula == 4) return {2 * unit_distance, value, 0, 16 * unit_distance};
    if (formula == 5) return {unit_distance, value / 4, root / std::sqrt(faintest), unit_distance / 3};
    return {value / 2, value / 2, value, 0.4 * value};
}

std::optional<DVec3> aim_of(const MapEntity& entity, std::optional<DVec3> target) {
    if (const DVec3 from = entity.vector("origin").value_or(DVec3{}); target && *target != from)
        return normalize(*target - from);
    if (const std::vector<double> angles = entity.numbers("mangle"); angles.size() >= 2)
        return direction_of(angles[0], angles[1]);
    if (entity.class_name() != "light_spot" && entity.class_name() != "light_environment") return std::nullopt;
    const DVec3 angles = entity.vector("angles").value_or(DVec3{0, entity.number("angle"), 0});
    return direction_of(angles.y, entity.number("pitch", angles.x));
}

// Half of the cone, in radians.
float cone_of(const MapEntity& entity, std::optional<DVec3> target, bool is_quake3) {
    if (is_quake3 && target) {
        const double distance = length(*target - entity.vector("origin").value_or(DVec3{}));
        const double radius = std::abs(entity.number("radius", 64)) + 16;
        return static_cast<float>(acos_radians(distance / std::sqrt(distance * distance + radius * radius)));
    }
    const double whole = entity.number("angle") > 0 ? entity.number("angle") : 40;
    return static_cast<float>(std::clamp(entity.number("_cone2", entity.number("_cone", whole / 2)), 1.0, 90.0) *
                              std::numbers::pi / 180);
}

}  // namespace

DVec3 direction_of(double yaw, double pitch) {
    return {cos_degrees(yaw) * cos_degrees(pitch), sin_degrees(yaw) * cos_degrees(pitch), sin_degrees(pitch)};
}

std::optional<MapLight> light_of(const MapEntity& entity, std::optional<DVec3> target, bool is_quake3,
                                 double metres_per_unit) {
    const auto [value, color] = value_and_color(entity);
    if (value < 0) return std::nullopt;
    const std::optional<DVec3> aim = aim_of(entity, target);
    MapLight made{{.color = color}, aim.value_or(DVec3{0, 0, -1})};
    if (entity.number("_sun") != 0 || entity.class_name() == "light_environment") {
        made.light = {LightType::directional, color, lux_of(value)};
        return made;
    }
    // Quake 3's lights fall with the square of the distance, unless their first flag is set.
    const bool is_square = is_quake3 && std::fmod(entity.number("spawnflags"), 2) == 0;
    const Falloff falloff = falloff_of(value, entity.number("delay", is_square ? 2 : 0));
    const double wait = entity.number("wait") > 0 ? std::max(entity.number("wait"), 1e-3) : 1;
    const double metres = metres_per_unit / wait;
    // Quake dims a surface that is turned away from the light only half as much as it should.
    constexpr double for_slanting_light = 1.4;
    const double squared =
        (falloff.distance * falloff.distance + falloff.softness * falloff.softness) * metres * metres;
    made.light.intensity = static_cast<float>(std::min(for_slanting_light * lux_of(falloff.value) * squared, 1e12));
    made.light.softness = static_cast<float>(falloff.softness * metres);
    made.light.range = static_cast<float>(falloff.range * metres);
    if (aim) {
        made.light.type = LightType::spot;
        made.light.outer_angle = cone_of(entity, target, is_quake3);
        made.light.inner_angle = 0.75F * made.light.outer_angle;
    }
    return made;
}

std::optional<MapLight> sun_of_world(const MapEntity& world) {
    const double value = world.number("_sunlight", world.number("_sun_light"));
    if (!(value > 0)) return std::nullopt;
    const std::vector<double> angles =
        world.numbers(world.text("_sun_mangle").empty() ? "_sunlight_mangle" : "_sun_mangle");
    return MapLight{{LightType::directional, color_of(world.vector("_sunlight_color")), lux_of(value)},
                    angles.size() >= 2 ? direction_of(angles[0], angles[1]) : DVec3{0, 0, -1}};
}

MapLight sun_of_shader(std::span<const double> numbers) {
    // Quake 3 draws its lightmaps twice as bright as they are stored.
    return {{LightType::directional, color_of(DVec3{numbers[0], numbers[1], numbers[2]}), lux_of(2 * numbers[3])},
            -direction_of(numbers[4], numbers[5])};
}

Vec3 sky_of_world(const MapEntity& world) {
    return color_of(world.vector(world.text("_sunlight2_color").empty() ? "_sunlight_color2" : "_sunlight2_color")) *
           (lux_of(world.number("_sunlight2")) / lux_of(full_value));
}

Vec3 glow_of_surface_light(const MapEntity& entity) {
    const auto [value, color] = value_and_color(entity);
    return color * (glow_over_texture * lux_of(value) / lux_of(full_value));
}

float glow_of_value(double value) {
    return static_cast<float>(value / full_value) * 2;
}

}  // namespace leafbin
