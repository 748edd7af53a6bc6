#include "compiler/support/image.h"

#include <stb_image.h>

#include <cassert>
#include <climits>
#include <cstring>
#include <memory>
#include <utility>

#include "compiler/support/image_formats/gpu_image.h"
#include "compiler/support/image_formats/readers.h"
#include "compiler/support/png.h"

namespace leafbin {
namespace {

constexpr std::array own_readers{read_pnm, read_tiff, read_webp};

const std::uint8_t* data_of(std::span<const std::byte> file) {
    return reinterpret_cast<const std::uint8_t*>(file.data());
}

// Stretches each row to `width` with a Catmull-Rom spline, and stores it as a column. Doing this twice resamples both
// directions.
Image widened_and_transposed(const Image& from, std::uint32_t width) {
    Image to{from.height, width, std::vector<Rgba8>(std::size_t{width} * from.height)};
    for (std::uint32_t x = 0; x < width; ++x) {
        const double place = (x + 0.5) * from.width / width - 0.5;
        const double t = place - std::floor(place);
        const std::array weights{t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2,
                                 t * (t * (4 - 3 * t) + 1) / 2, t * t * (t - 1) / 2};
        for (std::uint32_t y = 0; y < from.height; ++y) {
            std::array<double, 4> sum{};
            for (int k = 0; k < 4; ++k) {
                const double tap = std::clamp(std::floor(place) + k - 1, 0.0, from.width - 1.0);
                for (std::size_t c = 0; c < 4; ++c)
                    sum[c] += weights[k] * from.at(static_cast<std::uint32_t>(tap), y)[c];
            }
            for (std::size_t c = 0; c < 4; ++c)
                to.pixels[std::size_t{x} * to.width + y][c] = to_byte(static_cast<float>(sum[c] / 255));
        }
    }
    return to;
}

}  // namespace

std::optional<Image> peek_image(std::span<const std::byte> file) {
    if (file.empty() || file.size() > INT_MAX) return std::nullopt;
    if (const std::optional<GpuImage> gpu = open_gpu_image(file)) return Image{gpu->width, gpu->height};
    for (const auto read : own_readers) {
        if (std::optional<Image> size = read(file, ImagePart::size)) return size;
    }
    int width = 0;
    int height = 0;
    int channels = 0;
    const int known = stbi_info_from_memory(data_of(file), static_cast<int>(file.size()), &width, &height, &channels);
    // A BMP stored top row first has a negative height.
    if (known == 0 || width <= 0 || height == 0 || height == INT_MIN) return std::nullopt;
    return Image{static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(std::abs(height))};
}

std::optional<Image> decode_image(std::span<const std::byte> file) {
    std::optional<Image> image = peek_image(file);
    if (!image) return std::nullopt;
    if (const std::optional<GpuImage> gpu = open_gpu_image(file)) return gpu->decode();
    for (const auto read : own_readers) {
        if (read(file, ImagePart::size)) return read(file, ImagePart::pixels);
    }
    int width = 0;
    int height = 0;
    int channels = 0;
    const std::unique_ptr<std::uint8_t, void (*)(void*)> pixels(
        stbi_load_from_memory(data_of(file), static_cast<int>(file.size()), &width, &height, &channels, 4),
        stbi_image_free);
    if (!pixels || std::cmp_not_equal(width, image->width) || std::cmp_not_equal(height, image->height))
        return std::nullopt;
    return image_from(image->width, image->height, {pixels.get(), std::size_t{image->width} * image->height * 4});
}

std::optional<HdrImage> decode_hdr_image(std::span<const std::byte> file) {
    const std::optional<Image> size = peek_image(file);
    constexpr std::uint32_t max_side = 16384;
    if (!size || std::max(size->width, size->height) > max_side) return std::nullopt;
    HdrImage image{size->width, size->height};
    if (stbi_is_hdr_from_memory(data_of(file), static_cast<int>(file.size())) == 0) {
        for (const Rgba8 pixel : decode_image(file).value_or(Image{}).pixels)
            image.pixels.push_back(decode_color(pixel).xyz());
        return image.pixels.empty() ? std::nullopt : std::optional(image);
    }
    int width = 0;
    int height = 0;
    const std::unique_ptr<float, void (*)(void*)> values(
        stbi_loadf_from_memory(data_of(file), static_cast<int>(file.size()), &width, &height, nullptr, 3),
        stbi_image_free);
    if (!values || std::cmp_not_equal(width, image.width) || std::cmp_not_equal(height, image.height))
        return std::nullopt;
    for (const float* rgb = values.get(); image.pixels.size() < std::size_t{image.width} * image.height; rgb += 3)
        image.pixels.push_back({rgb[0], rgb[1], rgb[2]});
    return image;
}

Image image_from(std::uint32_t width, std::uint32_t height, std::span<const std::uint8_t> rgba) {
    assert(rgba.size() == std::size_t{width} * height * 4);
    Image image{width, height, std::vector<Rgba8>(rgba.size() / 4)};
    std::memcpy(image.pixels.data(), rgba.data(), rgba.size());
    return image;
}

Image enlarged(const Image& image, std::uint32_t width, std::uint32_t height) {
    assert(width >= image.width && height >= image.height);
    return widened_and_transposed(widened_and_transposed(image, width), height);
}

std::vector<std::byte> encode_png(const Image& image) {
    return encode_png(image.width, image.height, std::as_bytes(std::span(image.pixels)));
}

}  // namespace leafbin
