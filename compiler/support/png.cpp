#include "compiler/support/png.h"

#include <stb_image_write.h>

#include <cassert>

namespace leafbin {

std::vector<std::byte> encode_png(std::uint32_t width, std::uint32_t height, std::span<const std::byte> pixels) {
    const std::size_t count = std::size_t{width} * height;
    const int channels = pixels.size() == count * 3 ? 3 : 4;
    assert(pixels.size() == count * channels);
    std::vector<std::byte> file;
    const auto append = [](void* to, void* data, int size) {
        auto& bytes = *static_cast<std::vector<std::byte>*>(to);
        bytes.insert(bytes.end(), static_cast<std::byte*>(data), static_cast<std::byte*>(data) + size);
    };
    stbi_write_png_to_func(append, &file, static_cast<int>(width), static_cast<int>(height), channels, pixels.data(),
                           0);
    return file;
}

}  // namespace leafbin
