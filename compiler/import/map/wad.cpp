// A WAD is a directory of named *lumps*. A texture's lump has four mips, of one byte a texel, which indexes a palette.
#include "compiler/import/map/wad.h"

#include "compiler/support/bytes.h"
#include "compiler/support/text.h"
#include "schemas/records.h"

namespace leafbin {
namespace {

constexpr std::size_t name_size = 16;
// The types of lump that are read.
constexpr char palette_lump = '@';
constexpr char half_life_texture = 'C';
constexpr char quake_texture = 'D';
// In a cut-out texture, the last colour of the palette is clear.
constexpr std::byte clear_entry{255};

struct Lump {
    std::uint32_t offset, stored_size, size;
    char type, compression;
    std::uint16_t padding;
    std::array<char, name_size> name;
};

struct TextureHeader {
    std::array<char, name_size> name;
    std::uint32_t width, height;
    std::array<std::uint32_t, 4> mip_offsets;
};

std::span<const std::byte> part_of(std::span<const std::byte> bytes, std::uint64_t offset, std::uint64_t size) {
    if (offset > bytes.size() || size > bytes.size() - offset) fail("it is damaged or cut short");
    return bytes.subspan(offset, size);
}

template <class T>
T read_at(std::span<const std::byte> bytes, std::uint64_t offset) {
    return load_at<T>(part_of(bytes, offset, sizeof(T)), 0);
}

}  // namespace

Wad::Wad(MappedFile file) : file_(std::move(file)), has_own_palettes_(as_text(file_.bytes).starts_with("WAD3")) {
    if (!has_own_palettes_ && !as_text(file_.bytes).starts_with("WAD2")) fail("it is not a WAD2 or WAD3 file");
    const auto count = read_at<std::uint32_t>(file_.bytes, 4);
    const auto directory = read_at<std::uint32_t>(file_.bytes, 8);
    for (std::uint64_t k = 0; k < count; ++k) {
        const auto lump = read_at<Lump>(file_.bytes, directory + k * sizeof(Lump));
        const std::string name = lower_case(to_utf8({lump.name.begin(), std::ranges::find(lump.name, '\0')}));
        if (lump.compression != 0) continue;
        if (lump.type == palette_lump && lump.stored_size >= palette_size)
            palette_ = part_of(file_.bytes, lump.offset, palette_size);
        if (lump.type == half_life_texture || lump.type == quake_texture)
            textures_.emplace(name, part_of(file_.bytes, lump.offset, lump.stored_size));
    }
}

Image Wad::read(const std::string& name, std::span<const std::byte> palette, bool is_cut_out) const {
    const std::span<const std::byte> lump = textures_.at(name);
    const auto header = read_at<TextureHeader>(lump, 0);
    if (std::min(header.width, header.height) == 0 || std::max(header.width, header.height) > max_texture_size)
        fail("it is {}x{}", header.width, header.height);
    Image image{header.width, header.height};
    // A texture's own palette follows its smallest mip and a count of two bytes.
    if (has_own_palettes_) {
        palette = part_of(lump, header.mip_offsets[3] + std::uint64_t{image.width / 8} * (image.height / 8) + 2,
                          palette_size);
    } else if (!palette_.empty()) {
        palette = palette_;
    }
    if (palette.size() < palette_size) return image;
    for (const std::byte entry : part_of(lump, header.mip_offsets[0], std::uint64_t{image.width} * image.height)) {
        const auto color = load_at<std::array<std::uint8_t, 3>>(palette, 3 * std::to_integer<std::size_t>(entry));
        const bool is_clear = is_cut_out && entry == clear_entry;
        image.pixels.push_back({color[0], color[1], color[2], is_clear ? std::uint8_t{0} : std::uint8_t{255}});
    }
    return image;
}

}  // namespace leafbin
