// DDS and KTX2 files, which hold an image as a GPU wants it, often compressed in blocks and with its mips.
#pragma once

#include "compiler/support/image.h"

namespace leafbin {

enum class GpuEncoding : std::uint8_t { plain, bc1, bc2, bc3, bc4, bc5, bc7 };

struct GpuFormat {
    GpuEncoding encoding = GpuEncoding::plain;
    /// For a plain format, the bytes in a texel, and which of its bits are red, green, blue and alpha.
    std::uint32_t texel_size = 0;
    std::array<std::uint64_t, 4> masks{};
};

/// Its mips point into the file, which must outlive it.
struct GpuImage {
    enum class Packing : std::uint8_t { stored, zstd, zlib };

    std::uint32_t width = 0;
    std::uint32_t height = 0;
    GpuFormat format;
    Packing packing = Packing::stored;
    /// Largest first. They may stop short of 1x1.
    std::vector<std::span<const std::byte>> mips;

    /// In bytes, when unpacked.
    std::size_t mip_size(std::size_t mip) const;
    /// Returns nothing if the file is cut short or damaged there.
    std::optional<std::vector<std::byte>> unpacked_mip(std::size_t mip) const;
    std::optional<Image> decode() const;
};

/// Returns nothing for any other file, and for one whose format has no decoder here, such as BC6H or Basis. Of a cube
/// map or an array, it takes the first image.
std::optional<GpuImage> open_gpu_image(std::span<const std::byte> file);

}  // namespace leafbin
