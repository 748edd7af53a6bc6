#include "compiler/support/absent/absent.h"
#include "compiler/support/image_formats/zstandard.h"

namespace leafbin {

void require_zstandard() {
    refuse_absent_format("KTX2 images that are packed with Zstandard", "LEAFBIN_ZSTD");
}

bool unpack_zstandard(std::span<const std::byte> /*from*/, std::span<std::byte> /*to*/) {
    require_zstandard();
    return false;
}

}  // namespace leafbin
