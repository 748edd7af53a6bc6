// The import stage: reads scene files, Lua scripts and meshes in memory into meshes and a tree of nodes.
#pragma once

#include "compiler/model/source_scene.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Returns all inputs as one model, in metres with Y up, and adds what its nodes refer to to `assets`. A Failure names
/// the file that caused it.
Model import_inputs(const CompileInput& input, Assets& assets, Context& context);

}  // namespace leafbin
