// The lod stage: makes cheaper versions of things, for when they are far away. It does nothing with --no-lod, or for a
// server's level.
//
// A simplified version is more indices, at the ends of bins. It has few vertices of its own.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Gives each mesh that wants impostors its cards, and adds their material and texture to the draft. It runs before
/// packing.
void bake_impostors(LevelDraft& draft, Context& context);

/// Gives the nodes of the packed trees simplified versions of their subtrees, marks the children that stand alone, and
/// adds ever coarser levels to each mesh.
void simplify(LevelDraft& draft, Context& context);

inline bool wants_lod(const CompileOptions& options) {
    return options.lod && options.render_data;
}

}  // namespace leafbin
