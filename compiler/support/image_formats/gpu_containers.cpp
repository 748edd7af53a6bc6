// Reads the headers of DDS and KTX2 files.
#include <bit>

#include "compiler/support/bytes.h"
#include "compiler/support/image_formats/gpu_image.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// Each API numbers its formats in its own way. Both have a run of numbers for the linear and sRGB forms of one layout.
struct KnownFormat {
    std::array<std::uint32_t, 2> in_direct3d, in_vulkan;
    GpuFormat format;
};

constexpr std::array<std::uint32_t, 2> absent{1, 0};
constexpr std::array<KnownFormat, 18> known_formats{{
    {{70, 72}, {131, 134}, {GpuEncoding::bc1}},
    {{73, 75}, {135, 136}, {GpuEncoding::bc2}},
    {{76, 78}, {137, 138}, {GpuEncoding::bc3}},
    {{79, 80}, {139, 139}, {GpuEncoding::bc4}},
    {{82, 83}, {141, 141}, {GpuEncoding::bc5}},
    {{97, 99}, {145, 146}, {GpuEncoding::bc7}},
    {{27, 29}, {37, 37}, {GpuEncoding::plain, 4, {0xFF, 0xFF00, 0xFF0000, 0xFF000000}}},
    {absent, {43, 43}, {GpuEncoding::plain, 4, {0xFF, 0xFF00, 0xFF0000, 0xFF000000}}},
    {{87, 87}, {44, 44}, {GpuEncoding::plain, 4, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}}},
    {{90, 91}, {50, 50}, {GpuEncoding::plain, 4, {0xFF0000, 0xFF00, 0xFF, 0xFF000000}}},
    {{88, 88}, absent, {GpuEncoding::plain, 4, {0xFF0000, 0xFF00, 0xFF, 0}}},
    {absent, {23, 23}, {GpuEncoding::plain, 3, {0xFF, 0xFF00, 0xFF0000, 0}}},
    {absent, {29, 29}, {GpuEncoding::plain, 3, {0xFF, 0xFF00, 0xFF0000, 0}}},
    {{49, 49}, {16, 16}, {GpuEncoding::plain, 2, {0xFF, 0xFF00, 0, 0}}},
    {{61, 61}, {9, 9}, {GpuEncoding::plain, 1, {0xFF, 0xFF, 0xFF, 0}}},
    {absent, {15, 15}, {GpuEncoding::plain, 1, {0xFF, 0xFF, 0xFF, 0}}},
    {{56, 56}, {70, 70}, {GpuEncoding::plain, 2, {0xFFFF, 0xFFFF, 0xFFFF, 0}}},
    {{11, 11}, {91, 91}, {GpuEncoding::plain, 8, {0xFFFF, 0xFFFFULL << 16U, 0xFFFFULL << 32U, 0xFFFFULL << 48U}}},
}};

std::optional<GpuFormat> format_numbered(std::uint32_t number, std::array<std::uint32_t, 2> KnownFormat::*api) {
    for (const KnownFormat& known : known_formats) {
        if (number >= (known.*api)[0] && number <= (known.*api)[1]) return known.format;
    }
    return std::nullopt;
}

std::optional<GpuFormat> dds_format(std::span<const std::byte> file) {
    constexpr std::uint32_t has_alpha = 1;
    constexpr std::uint32_t has_code = 4;
    constexpr std::uint32_t is_grey = 0x20000;
    const auto word = [&](std::size_t at) { return load_at<std::uint32_t>(file, at); };
    if ((word(80) & has_code) == 0) {
        if (word(88) == 0 || word(88) > 32 || word(88) % 8 != 0) return std::nullopt;
        const bool grey = (word(80) & is_grey) != 0;
        return GpuFormat{
            GpuEncoding::plain,
            word(88) / 8,
            {word(92), word(grey ? 92 : 96), word(grey ? 92 : 100), (word(80) & has_alpha) != 0 ? word(104) : 0}};
    }
    const std::string_view code = as_text(file.subspan(84, 4));
    if (code == "DX10") return format_numbered(word(128), &KnownFormat::in_direct3d);
    if (code == "DXT1") return GpuFormat{GpuEncoding::bc1};
    if (code == "DXT3") return GpuFormat{GpuEncoding::bc2};
    if (code == "DXT5") return GpuFormat{GpuEncoding::bc3};
    if (code == "ATI1" || code == "BC4U") return GpuFormat{GpuEncoding::bc4};
    if (code == "ATI2" || code == "BC5U") return GpuFormat{GpuEncoding::bc5};
    return std::nullopt;
}

std::uint32_t mips_in(const GpuImage& image, std::uint32_t stated) {
    return std::clamp<std::uint32_t>(stated, 1, std::bit_width(std::max(image.width, image.height) | 1U));
}

std::span<const std::byte> part_of(std::span<const std::byte> file, std::uint64_t offset, std::uint64_t size) {
    return offset <= file.size() ? file.subspan(offset, std::min<std::uint64_t>(size, file.size() - offset))
                                 : file.first(0);
}

std::optional<GpuImage> open_dds(std::span<const std::byte> file) {
    const std::optional<GpuFormat> format = dds_format(file);
    if (!format) return std::nullopt;
    GpuImage image{load_at<std::uint32_t>(file, 16), load_at<std::uint32_t>(file, 12), *format};
    std::uint64_t offset = as_text(file.subspan(84, 4)) == "DX10" ? 148 : 128;
    for (std::uint32_t level = 0; level < mips_in(image, load_at<std::uint32_t>(file, 28)); ++level) {
        image.mips.push_back(part_of(file, offset, image.mip_size(level)));
        offset += image.mip_size(level);
    }
    return image;
}

std::optional<GpuImage> open_ktx2(std::span<const std::byte> file) {
    const auto word = [&](std::size_t at) { return load_at<std::uint32_t>(file, at); };
    const std::optional<GpuFormat> format = format_numbered(word(12), &KnownFormat::in_vulkan);
    const std::uint32_t scheme = word(44);
    if (!format || scheme == 1 || scheme > 3) return std::nullopt;
    GpuImage image{word(20), std::max(word(24), 1U), *format,
                   scheme == 0   ? GpuImage::Packing::stored
                   : scheme == 2 ? GpuImage::Packing::zstd
                                 : GpuImage::Packing::zlib};
    for (std::size_t level = 0; level < mips_in(image, word(40)); ++level)
        image.mips.push_back(part_of(file, load_at<std::uint64_t>(file, 80 + 24 * level),
                                     load_at<std::uint64_t>(file, 88 + 24 * level)));
    return image;
}

}  // namespace

std::optional<GpuImage> open_gpu_image(std::span<const std::byte> file) {
    std::optional<GpuImage> image;
    if (file.size() >= 128 && as_text(file).starts_with("DDS ")) image = open_dds(file);
    if (as_text(file).starts_with("\xABKTX 20\xBB")) image = open_ktx2(file);
    return image && image->width > 0 && image->height > 0 ? image : std::nullopt;
}

}  // namespace leafbin
