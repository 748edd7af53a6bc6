// The image formats that stb_image lacks or misreads. Each returns nothing for a file of another format or a damaged
// one, and an image without pixels if only its size is wanted.
#pragma once

#include "compiler/support/image.h"

namespace leafbin {

enum class ImagePart : std::uint8_t { size, pixels };

std::optional<Image> read_tiff(std::span<const std::byte> file, ImagePart wanted);
/// Netpbm's grey and colour images, as text or binary.
std::optional<Image> read_pnm(std::span<const std::byte> file, ImagePart wanted);

}  // namespace leafbin
