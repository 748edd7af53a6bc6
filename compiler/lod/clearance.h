// Finds layers: parallel surfaces that overlap, such as a road on terrain. The simplifier tries to keep them apart.
#pragma once

#include "compiler/model/draft.h"

namespace leafbin {

/// Returns, for each triangle of the draft's soup, the distance to a layer just above or below it. The distance is
/// infinite where there is no such layer.
std::vector<float> find_clearances(const LevelDraft& draft);

}  // namespace leafbin
