// Finds the largest index in a buffer with SIMD, for the loader's check that every index names a vertex.
#pragma once

#include <cstdint>
#include <span>

namespace leafbin {

/// The largest of some 2- or 4-byte indices, which are aligned to their size; 0 if there are none.
std::uint32_t largest_index(std::span<const std::byte> indices, std::uint32_t index_size);

}  // namespace leafbin
