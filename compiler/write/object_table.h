// Encodes the table that says which object of the scene each static triangle and instance came from.
#pragma once

#include "compiler/model/draft.h"

namespace leafbin {

/// The bytes of Level.objects, for a packed draft that still has its soup. It is empty if nothing is static.
std::vector<std::byte> pack_objects(const LevelDraft& draft);

}  // namespace leafbin
