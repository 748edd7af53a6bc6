// The write stage: encodes the vertices, indices and textures, and builds the FlatBuffer.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Returns the bytes of a .lfb file, and frees the draft as it goes. Fails if the file would be past 2 GiB.
std::vector<std::byte> write_level(LevelDraft draft, Context& context);

}  // namespace leafbin
