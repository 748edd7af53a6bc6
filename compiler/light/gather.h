// The gather ray, which finds the sky, emitted light and reflected light in one direction from a site.
#pragma once

#include "compiler/light/bake.h"
#include "compiler/light/sampling.h"

namespace leafbin {

/// What one gather ray finds.
struct GatherSample {
    Vec3 direction;
    /// This ray's estimate of the site's irradiance. With cosine-weighted directions, that is pi times the radiance.
    Vec3 lux;
    /// The site whose reflected light the ray found, or `none`.
    std::uint32_t site = none;
};

/// Casts a cosine-weighted ray. `frame` is that of the site's normal, and `number` and `seed` are for sample_point().
/// It reads Bake::reflected.
GatherSample cast_gather_ray(const Bake& bake, const Site& site, const TangentFrame& frame, std::uint32_t number,
                             std::uint32_t seed);

}  // namespace leafbin
