// The panel of figures and switches that Dear ImGui draws over the picture.
#pragma once

#include "viewer/controls.h"

namespace leafbin {

/// Sizes the letters for a screen that is this many times as dense as usual. The font's texture must then be made
/// again.
void scale_overlay(float screen_scale, float pixels_per_unit);

void draw_overlay(Controls& controls, const LevelViewer& viewer, const FrameReport& report, float frame_seconds,
                  const std::optional<Hit>& pointed);

}  // namespace leafbin
