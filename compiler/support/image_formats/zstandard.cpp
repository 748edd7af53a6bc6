#include "compiler/support/image_formats/zstandard.h"

#include <zstd.h>

namespace leafbin {

void require_zstandard() {}

bool unpack_zstandard(std::span<const std::byte> from, std::span<std::byte> to) {
    return ZSTD_decompress(to.data(), to.size(), from.data(), from.size()) == to.size();
}

}  // namespace leafbin
