#include "compiler/support/absent/absent.h"
#include "compiler/support/image_formats/readers.h"

namespace leafbin {

std::optional<Image> read_tiff(std::span<const std::byte> file, ImagePart /*wanted*/) {
    if (is_tiff(file)) refuse_absent_format("TIFF images", "LEAFBIN_TIFF");
    return std::nullopt;
}

}  // namespace leafbin
