// The pack stage: divides the triangles over vertex buffers and bins.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Packs the tree's triangles in leaf order, and then each mesh and impostor card in buffers apart from those. Fills
/// in the draft's packing and blend tree, and the batches of every leaf, tree node, mesh and impostor.
void pack_triangles(LevelDraft& draft, Context& context);

}  // namespace leafbin
