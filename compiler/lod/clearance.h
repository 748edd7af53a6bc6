#pragma once

#include "compiler/model/draft.h"

namespace leafbin {

/// For each triangle of the draft's soup, the distance to a layer that lies just above or below it, as a road does on
/// terrain. It is infinite where there is none.
std::vector<float> find_clearances(const LevelDraft& draft);

}  // namespace leafbin
