// Reads WebP through libwebp.
#include <webp/decode.h>

#include <memory>

#include "compiler/support/image_formats/readers.h"

namespace leafbin {

std::optional<Image> read_webp(std::span<const std::byte> file, ImagePart wanted) {
    const auto* data = reinterpret_cast<const std::uint8_t*>(file.data());
    int width = 0;
    int height = 0;
    if (!is_webp(file) || WebPGetInfo(data, file.size(), &width, &height) == 0) return std::nullopt;
    if (wanted == ImagePart::size) return Image{static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height)};
    const std::unique_ptr<std::uint8_t, void (*)(void*)> pixels(WebPDecodeRGBA(data, file.size(), &width, &height),
                                                                WebPFree);
    if (!pixels) return std::nullopt;
    const auto columns = static_cast<std::uint32_t>(width);
    const auto rows = static_cast<std::uint32_t>(height);
    return image_from(columns, rows, {pixels.get(), std::size_t{columns} * rows * sizeof(Rgba8)});
}

}  // namespace leafbin
