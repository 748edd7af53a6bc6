// How baked light is stored. The baker and the runtime share this, so that they agree.
#pragma once

#include <bit>
#include <optional>

#include "leafbin/node_desc.h"
#include "runtime/math/geometry.h"
#include "schemas/records.h"

namespace leafbin {

/// The luminance of a linear colour, with the weights of Rec. 709.
constexpr float luminance(Vec3 color) {
    return dot(color, {0.2126F, 0.7152F, 0.0722F});
}

/// What arrives at a point from a lamp, if nothing is in the way.
struct Arrival {
    /// The unit vector from the point toward the lamp.
    Vec3 toward;
    /// Metres to the lamp, or infinity for a directional one.
    float distance = infinity;
    /// The illuminance on a surface that faces the lamp.
    Vec3 lux;
};

/// Range and cone fall off as KHR_lights_punctual recommends.
inline Arrival arrival_at(const Lamp& lamp, Vec3 point) {
    if (lamp.type == static_cast<std::uint32_t>(LightType::directional))
        return {-lamp.direction, infinity, lamp.strength};
    // A point within 1 cm of the lamp counts as 1 cm away, which keeps the inverse square finite.
    constexpr float min_distance_squared = 1e-4F;
    const float squared = std::max(length_squared(lamp.position - point), min_distance_squared);
    const float distance = std::sqrt(squared);
    const Vec3 toward = (lamp.position - point) / distance;
    const float reach = lamp.range > 0 ? squared / (lamp.range * lamp.range) : 0;
    const float cone = std::clamp(lamp.cone_offset - lamp.cone_scale * dot(lamp.direction, toward), 0.0F, 1.0F);
    return {
        toward, distance,
        lamp.strength * (std::max(1 - reach * reach, 0.0F) * cone * cone / (squared + lamp.softness * lamp.softness))};
}

/// A probe's x, y and z in its tier's grid.
using ProbeCell = std::array<std::uint32_t, 3>;
inline constexpr std::uint32_t max_probe_coordinate = (1U << 20U) - 1;

/// Probes are sorted by this key, which has 4 bits for the tier and 20 for each coordinate.
constexpr std::uint64_t probe_key(std::uint32_t tier, ProbeCell cell) {
    static_assert(max_probe_tiers <= 1U << 4U);
    return std::uint64_t{tier} << 60U | std::uint64_t{cell[2]} << 40U | std::uint64_t{cell[1]} << 20U | cell[0];
}

/// The metres between a tier's probes. Each tier has four times the spacing of the one before.
inline float probe_spacing(const ProbeGrid& grid, std::uint32_t tier) {
    return std::ldexp(grid.spacing, 2 * static_cast<int>(tier));
}

/// RGB9E5 has a mantissa of nine bits for each of red, green and blue, and a shared exponent in the top five bits. It
/// is the format of OpenGL's EXT_texture_shared_exponent.
inline constexpr float largest_rgb9e5 = 65408;
/// A channel is its mantissa times 2^(exponent - this). It is the exponent's bias of 15, plus the mantissa's 9 bits.
inline constexpr int rgb9e5_exponent_offset = 24;

inline Vec3 decode_rgb9e5(std::uint32_t bits) {
    const auto part = [&](unsigned shift) { return static_cast<float>(bits >> shift & 511U); };
    return Vec3{part(0), part(9), part(18)} * std::ldexp(1.0F, static_cast<int>(bits >> 27U) - rgb9e5_exponent_offset);
}

inline std::uint32_t encode_rgb9e5(Vec3 color) {
    color = min_each(max_each({}, color), {largest_rgb9e5, largest_rgb9e5, largest_rgb9e5});
    // A mantissa that would round up to 512 takes the next exponent. The floor keeps ilogb() from being given zero.
    constexpr float nearly_zero = 1e-30F;
    const float brightest = std::max(largest(color) * (1024.0F / 1023), nearly_zero);
    // This exponent puts the brightest channel's highest bit at bit 8 of its mantissa.
    const int exponent = std::max(std::ilogb(brightest) + rgb9e5_exponent_offset - 8, 0);
    const auto part = [&](float value) {
        return std::min(static_cast<std::uint32_t>(std::lround(std::ldexp(value, rgb9e5_exponent_offset - exponent))),
                        511U);
    };
    return part(color.x) | part(color.y) << 9U | part(color.z) << 18U | static_cast<std::uint32_t>(exponent) << 27U;
}

}  // namespace leafbin
