// Reads the keys of lights. Their meanings and the attenuation formulas are those of the `light` program of
// ericw-tools, which descends from the one in id Software's Quake tools.
#include "compiler/import/map/lights.h"

#include "compiler/support/angles.h"

namespace leafbin {
namespace {

// The value that shows a texture in its own colour.
constexpr double full_value = 255;
// The value of a light that states none.
constexpr double default_value = 300;
// Map units. The inverse and inverse square formulas give the light's own value at this distance.
constexpr double unit_distance = 128;
// A value below this is all but black.
constexpr double faintest = 8;
// The least `wait`. Distances are divided by it, and must stay finite.
constexpr double least_wait = 1e-3;
// Candela. The limit keeps an absurd light within what floats can add up.
constexpr double max_lamp_intensity = 1e12;
// Degrees across the whole cone of a spotlight that states no `angle`.
constexpr double default_cone_degrees = 40;
// A spotlight starts to fade at this share of its outer angle.
constexpr float inner_cone_share = 0.75F;
// Map units. A Quake 3 spotlight lights a disc around its target, whose radius is its `radius` plus a margin.
constexpr double default_spot_radius = 64;
constexpr double spot_radius_margin = 16;
// Quake 3 draws its lightmaps this many times as bright as they are stored.
constexpr float overbright = 2;
// Quake's textures reflect about a tenth of the light, so one must be this much brighter to emit as a lamp does.
constexpr float glow_over_texture = 6;

// Converts a value to illuminance. A value is a brightness on screen, so light would be its 2.2th power. But Quake adds
// the values of several lights, and so gets more from them than their sum. The lower power of 1.5 allows for that.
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

// The formulas that a light's `delay` selects, for a value v at a distance d in map units.
enum class Attenuation : std::uint8_t {
    linear = 0,                 ///< v - d
    inverse = 1,                ///< v * 128 / d
    inverse_square = 2,         ///< v * (128 / d)²
    constant = 3,               ///< v
    local_minimum = 4,          ///< At least v, wherever the light is in sight. It is treated as constant.
    offset_inverse_square = 5,  ///< v * (128 / (d + 128))²
};

Attenuation attenuation_of(const MapEntity& entity, bool is_quake3) {
    // Quake 3's lights fall with the square of the distance, unless their first flag is set.
    const bool is_square = is_quake3 && std::fmod(entity.number("spawnflags"), 2) == 0;
    const Attenuation usual = is_square ? Attenuation::inverse_square : Attenuation::linear;
    const double delay = entity.number("delay", static_cast<double>(usual));
    const bool is_known =
        delay >= 0 && delay <= static_cast<double>(Attenuation::offset_inverse_square) && delay == std::floor(delay);
    return is_known ? static_cast<Attenuation>(static_cast<int>(delay)) : Attenuation::linear;
}

// How a physical light is fitted to a formula. The lengths are in map units, for a `wait` of 1.
struct Falloff {
    /// The distance at which the two lights are made to agree.
    double distance = 0;
    /// The formula's value at that distance.
    double value = 0;
    /// As Light::range, so 0 is unlimited.
    double range = 0;
    /// As Light::softness.
    double softness = 0;
};

// Each softness is chosen to make the physical light's curve resemble the formula's.
Falloff falloff_of(double value, Attenuation attenuation) {
    constexpr double mid_grey = 128;
    // The inverse square formula gives a value of x at the distance root / sqrt(x).
    const double root = unit_distance * std::sqrt(value);
    switch (attenuation) {
        case Attenuation::inverse:
            return {.distance = value * unit_distance / mid_grey,
                    .value = mid_grey,
                    .range = value * unit_distance / faintest,
                    .softness = value};
        case Attenuation::inverse_square:
            return {.distance = root / std::sqrt(mid_grey),
                    .value = mid_grey,
                    .range = root / std::sqrt(faintest),
                    .softness = root / std::sqrt(8 * full_value)};
        case Attenuation::constant:
        case Attenuation::local_minimum:
            return {.distance = 2 * unit_distance, .value = value, .range = 0, .softness = 16 * unit_distance};
        case Attenuation::offset_inverse_square:
            return {.distance = unit_distance,
                    .value = value / 4,
                    .range = root / std::sqrt(faintest),
                    .softness = unit_distance / 3};
        case Attenuation::linear: break;
    }
    return {.distance = value / 2, .value = value / 2, .range = value, .softness = 0.4 * value};
}

// The direction of a spotlight or a sun, or nothing for a light that shines all round.
std::optional<DVec3> aim_of(const MapEntity& entity, std::optional<DVec3> target) {
    if (const DVec3 from = entity.vector("origin").value_or(DVec3{}); target && *target != from)
        return normalize(*target - from);
    if (const std::vector<double> angles = entity.numbers("mangle"); angles.size() >= 2)
        return direction_of(angles[0], angles[1]);
    if (entity.class_name() != "light_spot" && entity.class_name() != "light_environment") return std::nullopt;
    const DVec3 angles = entity.vector("angles").value_or(DVec3{0, entity.number("angle"), 0});
    return direction_of(angles.y, entity.number("pitch", angles.x));
}

// The angle between a spotlight's axis and the edge of its cone, in radians.
float cone_of(const MapEntity& entity, std::optional<DVec3> target, bool is_quake3) {
    if (is_quake3 && target) {
        const double distance = length(*target - entity.vector("origin").value_or(DVec3{}));
        const double radius = std::abs(entity.number("radius", default_spot_radius)) + spot_radius_margin;
        return static_cast<float>(acos_radians(distance / std::sqrt(distance * distance + radius * radius)));
    }
    const double whole = entity.number("angle") > 0 ? entity.number("angle") : default_cone_degrees;
    // Half-Life's `_cone2` and `_cone` are measured from the axis.
    const double half = entity.number("_cone2", entity.number("_cone", whole / 2));
    return static_cast<float>(std::clamp(half, 1.0, 90.0) * std::numbers::pi / 180);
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
    const Falloff falloff = falloff_of(value, attenuation_of(entity, is_quake3));
    const double wait = entity.number("wait") > 0 ? std::max(entity.number("wait"), least_wait) : 1;
    const double to_metres = metres_per_unit / wait;
    // Quake dims a surface that is turned away from the light only half as much as it should.
    constexpr double for_slanting_light = 1.4;
    const double squared =
        (falloff.distance * falloff.distance + falloff.softness * falloff.softness) * to_metres * to_metres;
    made.light.intensity =
        static_cast<float>(std::min(for_slanting_light * lux_of(falloff.value) * squared, max_lamp_intensity));
    made.light.softness = static_cast<float>(falloff.softness * to_metres);
    made.light.range = static_cast<float>(falloff.range * to_metres);
    if (aim) {
        made.light.type = LightType::spot;
        made.light.outer_angle = cone_of(entity, target, is_quake3);
        made.light.inner_angle = inner_cone_share * made.light.outer_angle;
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
    assert(numbers.size() >= 6);
    return {
        {LightType::directional, color_of(DVec3{numbers[0], numbers[1], numbers[2]}), lux_of(overbright * numbers[3])},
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
    return static_cast<float>(value / full_value) * overbright;
}

}  // namespace leafbin
