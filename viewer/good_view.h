#pragma once

#include "viewer/stage.h"

namespace leafbin {

/// Chooses where to look from in a level that has no camera. The stage's scene must be up to date.
Viewpoint find_good_view(Stage& stage, const Display& display);

}  // namespace leafbin
