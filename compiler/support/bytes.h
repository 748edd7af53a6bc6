// Reads numbers and zlib streams from binary files, without going past the end of the bytes.
#pragma once

#include <cstring>
#include <span>

namespace leafbin {

/// The little-endian value at this offset, or zero if the bytes end before it does.
template <class T>
T load_at(std::span<const std::byte> bytes, std::size_t offset) {
    T value{};
    if (offset <= bytes.size() && sizeof value <= bytes.size() - offset)
        std::memcpy(&value, &bytes[offset], sizeof value);
    return value;
}

/// Decompresses a zlib stream. Returns false unless it is sound and exactly fills `to`.
bool inflate_exactly(std::span<const std::byte> from, std::span<std::byte> to);

}  // namespace leafbin
