#pragma once

#include "compiler/flatten/flatten.h"

namespace leafbin {

/// Takes a flattened scene through every stage to the bytes of a level.
std::vector<std::byte> build_level(Flat flat, std::span<const SourceImage> images,
                                   std::vector<std::vector<std::byte>> embedded_levels, Context& context);

}  // namespace leafbin
