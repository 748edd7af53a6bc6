// Finds a first view of a level.
#pragma once

#include "viewer/level_viewer.h"

namespace leafbin {

/// Chooses where to look from in a level that has no camera. The viewer's scene must be up to date.
Viewpoint find_good_view(LevelViewer& viewer, const Display& display);

}  // namespace leafbin
