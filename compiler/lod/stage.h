// The lod stage: makes cheaper versions of things, for when they are far away. It does nothing with --no-lod, or for a
// server's level.
//
// A simplified version has no vertices of its own. It is more indices, added to the end of the bin that it came from.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Gives each mesh that wants impostors its cards, and adds their material and texture to the draft. It runs before
/// packing.
void bake_impostors(LevelDraft& draft, Context& context);

/// Gives the nodes of the packed tree simplified versions of their subtrees, and marks the children that stand alone.
void simplify_tree(LevelDraft& draft, Context& context);

/// Adds ever coarser levels to each packed mesh.
void simplify_meshes(LevelDraft& draft, Context& context);

inline bool wants_lod(const CompileOptions& options) {
    return options.lod && options.render_data;
}

}  // namespace leafbin
