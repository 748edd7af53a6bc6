// The light stage: gives the static triangles places in lightmaps, and bakes those and the probes.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// The draft must have its tree, with welded vertices. Fails at once if the bake would not fit in memory or in a level.
void light_surfaces(LevelDraft& draft, Context& context);

/// The same, with lightmaps of at most `max_page_side` texels a side. With the format's own limit, a second lightmap
/// takes a bake of gigabytes, which no test can afford.
void light_surfaces_in_pages(LevelDraft& draft, Context& context, std::uint32_t max_page_side);

}  // namespace leafbin
