// Gathers the sky and the reflected light at the sites.
#pragma once

#include "compiler/light/bake.h"
#include "compiler/light/sampling.h"

namespace leafbin {

/// What one ray from a site finds.
struct GatherSample {
    Vec3 direction;
    /// What the site would get if all of its rays found the same.
    Vec3 lux;
    /// The site that it hit, or `none`.
    std::uint32_t site = none;
};

/// `frame` is that of the site's normal.
GatherSample cast_gather_ray(const Bake& bake, const Site& site, const TangentFrame& frame, std::uint32_t number,
                             std::uint32_t seed);

}  // namespace leafbin
