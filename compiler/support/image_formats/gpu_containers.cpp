// Reads the headers of DDS and KTX2 files.
#include <bit>

#include "compiler/support/bytes.h"
#include "compiler/support/image_formats/gpu_image.h"
#include "compiler/support/image_formats/zstandard.h"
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

// The start of a DDS file. The fields from `format_flags` to `masks` are what Direct3D calls the pixel format.
struct DdsHeader {
    std::array<std::uint32_t, 3> signature_size_and_flags;
    std::uint32_t height;
    std::uint32_t width;
    std::array<std::uint32_t, 2> pitch_and_depth;
    std::uint32_t mip_count;
    std::array<std::uint32_t, 12> unused;
    std::uint32_t format_flags;
    std::array<char, 4> code;
    std::uint32_t texel_bits;
    std::array<std::uint32_t, 4> masks;
    std::array<std::uint32_t, 5> capabilities;

    bool is_coded() const { return (format_flags & 4U) != 0; }
    bool has_code(std::string_view wanted) const { return is_coded() && std::ranges::equal(code, wanted); }
};
static_assert(sizeof(DdsHeader) == 128);

// With the code "DX10", a further header of this many bytes follows. It starts with Direct3D's number for the format.
constexpr std::size_t dx10_header_size = 20;

struct Ktx2Header {
    std::array<char, 12> signature;
    std::uint32_t vulkan_format;
    std::uint32_t type_size;
    std::uint32_t width;
    std::uint32_t height;
    std::array<std::uint32_t, 3> depth_layers_and_faces;
    std::uint32_t mip_count;
    std::uint32_t supercompression;
    std::array<std::uint32_t, 8> places_of_metadata;
};
static_assert(sizeof(Ktx2Header) == 80);

// One of these for each mip follows the header.
struct Ktx2Mip {
    std::uint64_t offset;
    std::uint64_t stored_size;
    std::uint64_t unpacked_size;
};

// The values of `supercompression` that have decoders here. The other is Basis.
constexpr std::uint32_t ktx2_stored = 0;
constexpr std::uint32_t ktx2_zstandard = 2;
constexpr std::uint32_t ktx2_zlib = 3;

std::optional<GpuFormat> plain_dds_format(const DdsHeader& header) {
    constexpr std::uint32_t has_alpha = 1;
    constexpr std::uint32_t is_grey = 0x20000;
    const std::uint32_t bits = header.texel_bits;
    if (header.is_coded() || bits == 0 || bits > 32 || bits % 8 != 0) return std::nullopt;
    const auto [red, green, blue, alpha] = header.masks;
    GpuFormat format{.encoding = GpuEncoding::plain, .texel_size = bits / 8, .masks = {red, green, blue, alpha}};
    if ((header.format_flags & is_grey) != 0) format.masks = {red, red, red, alpha};
    if ((header.format_flags & has_alpha) == 0) format.masks[3] = 0;
    return format;
}

std::optional<GpuFormat> dds_format(const DdsHeader& header, std::span<const std::byte> file) {
    if (header.has_code("DX10"))
        return format_numbered(load_at<std::uint32_t>(file, sizeof header), &KnownFormat::in_direct3d);
    if (header.has_code("DXT1")) return GpuFormat{GpuEncoding::bc1};
    if (header.has_code("DXT3")) return GpuFormat{GpuEncoding::bc2};
    if (header.has_code("DXT5")) return GpuFormat{GpuEncoding::bc3};
    if (header.has_code("ATI1") || header.has_code("BC4U")) return GpuFormat{GpuEncoding::bc4};
    if (header.has_code("ATI2") || header.has_code("BC5U")) return GpuFormat{GpuEncoding::bc5};
    return plain_dds_format(header);
}

std::uint32_t mips_in(const GpuImage& image, std::uint32_t stated) {
    return std::clamp<std::uint32_t>(stated, 1, std::bit_width(std::max(image.width, image.height) | 1U));
}

std::span<const std::byte> part_of(std::span<const std::byte> file, std::uint64_t offset, std::uint64_t size) {
    return offset <= file.size() ? file.subspan(offset, std::min<std::uint64_t>(size, file.size() - offset))
                                 : file.first(0);
}

std::optional<GpuImage> open_dds(std::span<const std::byte> file) {
    const auto header = load_at<DdsHeader>(file, 0);
    const std::optional<GpuFormat> format = dds_format(header, file);
    if (!format) return std::nullopt;
    GpuImage image{.width = header.width, .height = header.height, .format = *format};
    std::uint64_t offset = sizeof header + (header.has_code("DX10") ? dx10_header_size : 0);
    for (std::uint32_t mip = 0; mip < mips_in(image, header.mip_count); ++mip) {
        image.mips.push_back(part_of(file, offset, image.mip_size(mip)));
        offset += image.mip_size(mip);
    }
    return image;
}

std::optional<GpuImage> open_ktx2(std::span<const std::byte> file) {
    const auto header = load_at<Ktx2Header>(file, 0);
    const std::optional<GpuFormat> format = format_numbered(header.vulkan_format, &KnownFormat::in_vulkan);
    if (!format) return std::nullopt;
    // An image of one dimension has a height of 0.
    GpuImage image{.width = header.width, .height = std::max(header.height, 1U), .format = *format};
    if (header.supercompression == ktx2_zstandard) {
        require_zstandard();
        image.packing = GpuImage::Packing::zstd;
    } else if (header.supercompression == ktx2_zlib) {
        image.packing = GpuImage::Packing::zlib;
    } else if (header.supercompression != ktx2_stored) {
        return std::nullopt;
    }
    for (std::size_t mip = 0; mip < mips_in(image, header.mip_count); ++mip) {
        const auto place = load_at<Ktx2Mip>(file, sizeof header + mip * sizeof(Ktx2Mip));
        image.mips.push_back(part_of(file, place.offset, place.stored_size));
    }
    return image;
}

}  // namespace

std::optional<GpuImage> open_gpu_image(std::span<const std::byte> file) {
    std::optional<GpuImage> image;
    if (as_text(file).starts_with("DDS ")) image = open_dds(file);
    if (as_text(file).starts_with("\xABKTX 20\xBB")) image = open_ktx2(file);
    return image && image->width > 0 && image->height > 0 ? image : std::nullopt;
}

}  // namespace leafbin
