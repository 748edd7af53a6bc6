// How baked light is stored. The baker and the runtime share this, so that they agree.
#pragma once

#include <bit>
#include <optional>

#include "leafbin/node_desc.h"
#include "runtime/math/geometry.h"
#include "schemas/records.h"

namespace leafbin {

constexpr float luminance(Vec3 color) {
    return dot(color, {0.2126F, 0.7152F, 0.0722F});
}

/// What arrives at a point from a lamp, if nothing is in the way.
struct Arrival {
    Vec3 toward;
    float distance = infinity;
    /// On a surface that faces the lamp.
    Vec3 lux;
};

/// Range and cone fall off as KHR_lights_punctual recommends.
inline Arrival arrival_at(const Lamp& lamp, Vec3 point) {
    if (lamp.type == static_cast<std::uint32_t>(LightType::directional))
        return {-lamp.direction, infinity, lamp.strength};
    const float squared = std::max(length_squared(lamp.position - point), 1e-4F);
    const float distance = std::sqrt(squared);
    const Vec3 toward = (lamp.position - point) / distance;
    const float reach = lamp.range > 0 ? squared / (lamp.range * lamp.range) : 0;
    const float cone = std::clamp(lamp.cone_offset - lamp.cone_scale * dot(lamp.direction, toward), 0.0F, 1.0F);
    return {
        toward, distance,
        lamp.strength * (std::max(1 - reach * reach, 0.0F) * cone * cone / (squared + lamp.softness * lamp.softness))};
}

using ProbeCell = std::array<std::uint32_t, 3>;
inline constexpr std::uint32_t max_probe_coordinate = (1U << 20U) - 1;

constexpr std::uint64_t probe_key(std::uint32_t tier, ProbeCell cell) {
    return std::uint64_t{tier} << 60U | std::uint64_t{cell[2]} << 40U | std::uint64_t{cell[1]} << 20U | cell[0];
}

inline float probe_spacing(const ProbeGrid& grid, std::uint32_t tier) {
    return std::ldexp(grid.spacing, 2 * static_cast<int>(tier));
}

/// RGB9E5 has nine bits for each of red, green and blue, and a shared exponent in the top five.
inline constexpr float largest_rgb9e5 = 65408;

inline Vec3 decode_rgb9e5(std::uint32_t bits) {
    const auto part = [&](unsigned shift) { return static_cast<float>(bits >> shift & 511U); };
    return Vec3{part(0), part(9), part(18)} * std::ldexp(1.0F, static_cast<int>(bits >> 27U) - 24);
}

inline std::uint32_t encode_rgb9e5(Vec3 color) {
    color = min_each(max_each({}, color), {largest_rgb9e5, largest_rgb9e5, largest_rgb9e5});
    // A value that would round up to 512 takes the next exponent.
    const int exponent = std::max(std::ilogb(std::max(largest(color) * (1024.0F / 1023), 1e-30F)) + 16, 0);
    const auto part = [&](float value) {
        return std::min(static_cast<std::uint32_t>(std::lround(std::ldexp(value, 24 - exponent))), 511U);
    };
    return part(color.x) | part(color.y) << 9U | part(color.z) << 18U | static_cast<std::uint32_t>(exponent) << 27U;
}

}  // namespace leafbin
