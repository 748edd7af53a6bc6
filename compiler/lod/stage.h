// The lod stage makes cheaper versions of things, to be drawn when they are far away. It does nothing with --no-lod, or
// for a level that has no render data.
//
// A simplified version is stored as more indices at the ends of bins. Most of its vertices are those of full detail.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Gives each mesh that wants impostors its cards, and adds their material and texture to the draft. It runs before
/// packing.
void render_impostors(LevelDraft& draft, Context& context);

/// Gives each tree node simplified versions of its subtree, marks the children that small feature culling may drop, and
/// adds ever coarser versions to each mesh. It runs after packing.
void simplify(LevelDraft& draft, Context& context);

inline bool wants_lod(const CompileOptions& options) {
    return options.lod && options.render_data;
}

}  // namespace leafbin
