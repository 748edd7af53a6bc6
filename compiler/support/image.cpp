#include "compiler/support/image.h"

#include <stb_image.h>
#include <webp/decode.h>

#include <climits>
#include <cstring>
#include <memory>
#include <utility>

#include "compiler/support/png.h"

namespace leafbin {
namespace {

const std::uint8_t* data_of(std::span<const std::byte> file) {
    return reinterpret_cast<const std::uint8_t*>(file.data());
}

bool is_webp(std::span<const std::byte> file) {
    return file.size() >= 12 && std::memcmp(file.data(), "RIFF", 4) == 0 && std::memcmp(&file[8], "WEBP", 4) == 0;
}

}  // namespace

std::optional<Image> peek_image(std::span<const std::byte> file) {
    if (file.empty() || file.size() > INT_MAX) return std::nullopt;
    int width = 0;
    int height = 0;
    int channels = 0;
    const int known =
        is_webp(file) ? WebPGetInfo(data_of(file), file.size(), &width, &height)
                      : stbi_info_from_memory(data_of(file), static_cast<int>(file.size()), &width, &height, &channels);
    // A BMP stored top row first has a negative height.
    if (known == 0 || width <= 0 || height == 0 || height == INT_MIN) return std::nullopt;
    return Image{static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(std::abs(height))};
}

std::optional<Image> decode_image(std::span<const std::byte> file) {
    std::optional<Image> image = peek_image(file);
    if (!image) return std::nullopt;
    int width = 0;
    int height = 0;
    int channels = 0;
    using Pixels = std::unique_ptr<std::uint8_t, void (*)(void*)>;
    const Pixels pixels =
        is_webp(file)
            ? Pixels(WebPDecodeRGBA(data_of(file), file.size(), &width, &height), WebPFree)
            : Pixels(stbi_load_from_memory(data_of(file), static_cast<int>(file.size()), &width, &height, &channels, 4),
                     stbi_image_free);
    if (!pixels || std::cmp_not_equal(width, image->width) || std::cmp_not_equal(height, image->height))
        return std::nullopt;
    image->pixels.resize(std::size_t{image->width} * image->height);
    std::memcpy(image->pixels.data(), pixels.get(), image->pixels.size() * sizeof(Rgba8));
    return image;
}

std::vector<std::byte> encode_png(const Image& image) {
    return encode_png(image.width, image.height, std::as_bytes(std::span(image.pixels)));
}

}  // namespace leafbin
