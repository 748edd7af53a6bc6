// Decodes the texels of DDS and KTX2 files. gpu_containers.cpp reads their headers.
#include "compiler/support/image_formats/gpu_image.h"

#include <bit>
#include <cstring>

#include "compiler/support/bytes.h"
#include "compiler/support/image_formats/bc7.h"
#include "compiler/support/image_formats/zstandard.h"
#include "leafbin/level.h"

namespace leafbin {
namespace {

using Block = std::array<Rgba8, 16>;

Block decoded_as(TextureFormat format, std::span<const std::byte> bytes) {
    Block block;
    std::memcpy(block.data(), decode_mip(format, {4, 4, bytes}).data(), sizeof block);
    return block;
}

// BC2 and BC4 are made of the same parts as the formats that the runtime decodes.
Block decode_block(GpuEncoding encoding, std::span<const std::byte> bytes) {
    if (encoding == GpuEncoding::bc7) return decode_bc7_block(bytes.first<16>());
    if (encoding == GpuEncoding::bc5) return decoded_as(TextureFormat::bc5, bytes);
    const auto first_half = load_at<std::uint64_t>(bytes, 0);
    const std::array<std::uint64_t, 2> doubled{first_half, first_half};
    Block block =
        decoded_as(encoding == GpuEncoding::bc1 ? TextureFormat::bc1 : TextureFormat::bc3,
                   encoding == GpuEncoding::bc4 ? std::as_bytes(std::span<const std::uint64_t>(doubled)) : bytes);
    const bool may_be_clear = (first_half & 0xFFFFU) <= (first_half >> 16U & 0xFFFFU);
    for (unsigned t = 0; t < 16; ++t) {
        Rgba8& texel = block[t];
        if (encoding == GpuEncoding::bc1 && may_be_clear && (first_half >> (32 + 2 * t) & 3U) == 3) texel[3] = 0;
        if (encoding == GpuEncoding::bc2) texel[3] = static_cast<std::uint8_t>((first_half >> (4 * t) & 15U) * 17);
        if (encoding == GpuEncoding::bc4) texel = {texel[3], texel[3], texel[3], 255};
    }
    return block;
}

Rgba8 decode_plain(const GpuFormat& format, const std::byte* from) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, from, format.texel_size);
    Rgba8 texel{0, 0, 0, 255};
    for (std::size_t c = 0; c < 4; ++c) {
        const std::uint64_t mask = format.masks[c];
        if (mask == 0) continue;
        const std::uint64_t most = mask >> std::countr_zero(mask);
        texel[c] = static_cast<std::uint8_t>((((bits & mask) >> std::countr_zero(mask)) * 255 + most / 2) / most);
    }
    return texel;
}

std::size_t block_size_of(GpuEncoding encoding) {
    return encoding == GpuEncoding::bc1 || encoding == GpuEncoding::bc4 ? 8 : 16;
}

}  // namespace

std::size_t GpuImage::mip_size(std::size_t mip) const {
    const std::size_t columns = std::max(width >> mip, 1U);
    const std::size_t rows = std::max(height >> mip, 1U);
    return format.encoding == GpuEncoding::plain
               ? columns * rows * format.texel_size
               : (columns + 3) / 4 * ((rows + 3) / 4) * block_size_of(format.encoding);
}

std::optional<std::vector<std::byte>> GpuImage::unpacked_mip(std::size_t mip) const {
    const std::span<const std::byte> stored = mips.at(mip);
    if (packing == Packing::stored && stored.size() < mip_size(mip)) return std::nullopt;
    std::vector<std::byte> bytes(mip_size(mip));
    bool is_whole = true;
    if (packing == Packing::stored) {
        std::memcpy(bytes.data(), stored.data(), bytes.size());
    } else if (packing == Packing::zstd) {
        is_whole = unpack_zstandard(stored, bytes);
    } else {
        is_whole = inflate_exactly(stored, bytes);
    }
    return is_whole ? std::optional(std::move(bytes)) : std::nullopt;
}

std::optional<Image> GpuImage::decode() const {
    const std::optional<std::vector<std::byte>> bytes = unpacked_mip(0);
    if (!bytes) return std::nullopt;
    Image image{width, height, std::vector<Rgba8>(std::size_t{width} * height)};
    if (format.encoding == GpuEncoding::plain) {
        for (std::size_t at = 0; at < image.pixels.size(); ++at)
            image.pixels[at] = decode_plain(format, &(*bytes)[at * format.texel_size]);
        return image;
    }
    std::span<const std::byte> rest = *bytes;
    for (std::size_t top = 0; top < height; top += 4) {
        for (std::size_t left = 0; left < width; left += 4) {
            const Block block = decode_block(format.encoding, rest);
            rest = rest.subspan(block_size_of(format.encoding));
            for (std::size_t t = 0; t < 16; ++t) {
                if (left + t % 4 < width && top + t / 4 < height)
                    image.pixels[(top + t / 4) * width + left + t % 4] = block[t];
            }
        }
    }
    return image;
}

}  // namespace leafbin
