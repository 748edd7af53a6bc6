// The occluders stage: finds large flat polygons that the runtime can hide things behind.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Fills in the draft's occluders from the tree's opaque triangles, and each leaf's list of them. No occluder covers
/// anything that the triangles do not. A server's level gets none.
void pick_occluders(LevelDraft& draft, Context& context);

}  // namespace leafbin
