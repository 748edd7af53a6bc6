// Zstandard, with which a KTX2 file can pack its mips.
#pragma once

#include <span>

namespace leafbin {

/// Fails in a build without the library.
void require_zstandard();
/// Returns false unless the frame is sound and exactly fills `to`.
bool unpack_zstandard(std::span<const std::byte> from, std::span<std::byte> to);

}  // namespace leafbin
