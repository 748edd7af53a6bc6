#pragma once

#include <span>

#include "runtime/math/color.h"

namespace leafbin {

/// Decodes one block of BC7 to its 4x4 texels, row by row. A block with no valid mode is clear black.
std::array<Rgba8, 16> decode_bc7_block(std::span<const std::byte, 16> block);

}  // namespace leafbin
