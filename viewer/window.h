// The interactive viewer: its window, its input and its frame loop.
#pragma once

#include "viewer/start_view.h"

namespace leafbin {

/// Returns when the window is closed.
std::optional<Error> run_window(const Opening& opening, const Display& display);

}  // namespace leafbin
