// Leaves out the TrenchBroom layers that are marked "omit from export".
#pragma once

#include "compiler/import/map/syntax.h"

namespace leafbin {

/// Removes the omitted TrenchBroom layers, with the groups and entities in them. The world always keeps its keys.
void leave_out_omitted(MapFile& map, Import& import);

}  // namespace leafbin
