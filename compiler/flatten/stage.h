// The flatten stage: turns a tree of nodes into static triangles about one origin, and sets apart what moves.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/model/source_scene.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Takes the meshes and lights off the nodes that their files hide. Artists often hide collision meshes and the boxes
/// of detail areas, so those stay.
void leave_out_hidden(Model& model, const Assets& assets, Context& context);

/// Fails if the model, with the scenes nested in it, is past one of the limits in model/limits.h.
void check_limits(const Model& model, const Assets& assets, const CompileOptions& options);

/// Starts the draft of a level. `areas` are added to the model's own detail areas, and are in the same world space.
/// The draft points into `assets`, which must outlive it.
LevelDraft flatten(const Model& model, const Assets& assets, std::span<const DetailArea> areas, Context& context);

/// Warns of each name pattern in the options that matches nothing, which is nearly always a mistake.
void warn_of_unused_patterns(const Model& model, const Assets& assets, Context& context);

}  // namespace leafbin
