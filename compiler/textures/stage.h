// The textures stage: decodes the images that the materials use.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Fills in the draft's materials and textures from its source materials. An opacity map becomes the alpha of the base
/// colour, and where the source states no alpha mode, the pixels decide it. A damaged image is a warning, and is left
/// out. Fails before decoding anything if the textures could not fit in a level.
void decode_textures(LevelDraft& draft, Context& context);

}  // namespace leafbin
