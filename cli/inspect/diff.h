// The work of `leafbin diff`: says how two levels differ.
#pragma once

#include "cli/inspect/findings.h"
#include "cli/shared/camera.h"

namespace leafbin {

/// Explains how `after` differs from `before`. It finds nothing only if their bytes are the same.
void diff_levels(const Level& before, const Level& after, std::span<const Viewpoint> views,
                 const CameraSettings& settings, Findings& findings);

/// The part of diff_levels() that compares triangles and vertices.
void diff_triangles(const Level& before, const Level& after, Findings& findings);

}  // namespace leafbin
