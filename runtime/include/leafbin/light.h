// The baked light in the air, for lighting whatever moves through a level.
#pragma once

#include "leafbin/level.h"

namespace leafbin {

/// The light at a point, in lux.
struct BakedLight {
    /// All but the strongest lamp, as spherical harmonics that are ready to use. For a normal (x, y, z), multiply them
    /// by 1, x, y, z, xy, yz, zx, xx - yy and 3zz - 1, and add them up.
    std::array<Vec3, 9> harmonics{};
    /// The key light: what the strongest lamp or sun that reaches the point gives a surface that faces it.
    Vec3 key;
    /// The unit vector from the point toward the key light.
    Vec3 toward_key{0, 1, 0};
    /// Level::exposure() of the level that the light came from.
    float exposure = 1;

    /// All of the light on a surface with this unit normal.
    Vec3 irradiance(Vec3 normal) const;
};

/// Blends the probes that can be seen from the point, so that no light comes through a wall, and casts rays to the
/// lamps for their shadows. The shadows have soft edges if you give a `radius`, at four times the rays. The point and
/// the result are in the level's coordinates. It is dark in a level that is not baked.
///
/// Any number of threads may call it at once. It does not allocate, and casts about a dozen rays.
BakedLight light_at(const Level& level, Vec3 point, float radius = 0);

}  // namespace leafbin
