// Compares two levels as surfaces, however each is cut into triangles.
#pragma once

#include "cli/inspect/findings.h"
#include "leafbin/level.h"

namespace leafbin {

struct SurfaceMatch {
    /// How far apart the surfaces may be, in metres. 0 chooses a distance that allows for welding, repair and clipping.
    float tolerance = 0;
    /// Whether materials must have the same names too.
    bool materials = false;
};

/// Looks for points of each surface, several on every triangle, that the other lacks in place, facing or texture
/// coordinate. Adds "surface" findings for what `after` has lost and gained.
void compare_surfaces(const Level& before, const Level& after, SurfaceMatch match, Findings& findings);

}  // namespace leafbin
