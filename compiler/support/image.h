// Image files to and from pixels.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "runtime/math/color.h"

namespace leafbin {

/// For messages.
inline constexpr const char* image_formats =
    "PNG, JPEG, WebP, TGA, TIFF, BMP, GIF, PSD, PNM, HDR, or DDS or KTX2 without BC6H, floats or Basis";

struct Image {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    /// Top row first.
    std::vector<Rgba8> pixels;

    const Rgba8& at(std::uint32_t x, std::uint32_t y) const { return pixels[std::size_t{y} * width + x]; }
};

/// Linear colours, which may be above 1.
struct HdrImage {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
    std::vector<Vec3> pixels;
};

/// Reads just the header, and returns an image with its size and no pixels. Returns nothing unless the bytes start like
/// one of the `image_formats`. Fails if this build lacks the library for that format.
std::optional<Image> peek_image(std::span<const std::byte> file);
/// Returns nothing if the file is of no known format, or is damaged.
std::optional<Image> decode_image(std::span<const std::byte> file);
/// The same, keeping the range of a Radiance HDR file. Any other is taken as sRGB.
std::optional<HdrImage> decode_hdr_image(std::span<const std::byte> file);
std::vector<std::byte> encode_png(const Image& image);

/// Copies an image from four bytes for each pixel.
Image image_from(std::uint32_t width, std::uint32_t height, std::span<const std::uint8_t> rgba);
/// Resamples an image to a size that is no smaller, with a filter that keeps it sharp.
Image enlarged(const Image& image, std::uint32_t width, std::uint32_t height);

}  // namespace leafbin
