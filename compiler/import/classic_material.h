#pragma once

#include "compiler/import/import.h"

namespace leafbin {

/// Reads a material from a format older than glTF as its author meant it.
void settle_classic_material(SourceMaterial& source, Import& import);

}  // namespace leafbin
