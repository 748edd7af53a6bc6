// The name by which tests/support/camera_rig.h knows LevelViewer.
#pragma once

#include "viewer/level_viewer.h"

namespace leafbin {

using Stage = LevelViewer;

}  // namespace leafbin
