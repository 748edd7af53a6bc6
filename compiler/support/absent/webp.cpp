#include "compiler/support/absent/absent.h"
#include "compiler/support/image_formats/readers.h"

namespace leafbin {

std::optional<Image> read_webp(std::span<const std::byte> file, ImagePart /*wanted*/) {
    if (is_webp(file)) refuse_absent_format("WebP images", "LEAFBIN_WEBP");
    return std::nullopt;
}

}  // namespace leafbin
