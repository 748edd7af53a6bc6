#include "compiler/support/bytes.h"

#include <zlib.h>

namespace leafbin {

bool inflate_exactly(std::span<const std::byte> from, std::span<std::byte> to) {
    auto size = static_cast<uLongf>(to.size());
    return uncompress(reinterpret_cast<Bytef*>(to.data()), &size, reinterpret_cast<const Bytef*>(from.data()),
                      static_cast<uLong>(from.size())) == Z_OK &&
           size == to.size();
}

}  // namespace leafbin
