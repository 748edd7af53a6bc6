// The light stage: gives the static triangles places in lightmaps, and bakes those and the probes.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// The draft must have its tree, with welded vertices. Fails at once if the bake would not fit in memory or in a level.
void light_surfaces(LevelDraft& draft, Context& context);

}  // namespace leafbin
