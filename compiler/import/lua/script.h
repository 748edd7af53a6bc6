// The reader of Lua scripts, which build a level from shapes and from other scene files.
#pragma once

#include "compiler/import/import.h"

namespace leafbin {

/// Runs a Lua script, as docs/lua.md describes them, and returns what it added to the level.
Model run_script(const Path& path, Assets& assets, Files& files, Context& context);

}  // namespace leafbin
