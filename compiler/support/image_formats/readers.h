// The image formats that stb_image lacks or misreads. Each reader returns nothing for a file of another format or a
// damaged one, and an image without pixels if only its size is wanted.
#pragma once

#include "compiler/support/image.h"
#include "compiler/support/text.h"

namespace leafbin {

enum class ImagePart : std::uint8_t { size, pixels };

/// It starts with its byte order, and then the number of a classic TIFF or of a BigTIFF.
inline bool is_tiff(std::span<const std::byte> file) {
    using std::operator""sv;
    const std::string_view start = as_text(file).substr(0, 4);
    return start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv;
}

inline bool is_webp(std::span<const std::byte> file) {
    return file.size() >= 12 && as_text(file).starts_with("RIFF") && as_text(file).substr(8, 4) == "WEBP";
}

/// In a build without their library, these two fail for a file of their format.
std::optional<Image> read_tiff(std::span<const std::byte> file, ImagePart wanted);
std::optional<Image> read_webp(std::span<const std::byte> file, ImagePart wanted);
/// Netpbm's grey and colour images, as text or binary.
std::optional<Image> read_pnm(std::span<const std::byte> file, ImagePart wanted);

}  // namespace leafbin
