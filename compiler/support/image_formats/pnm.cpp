// Reads Netpbm's PGM and PPM. stb_image misreads their samples of two bytes, and has no text forms.
#include "compiler/support/image_formats/readers.h"
#include "compiler/support/text.h"

namespace leafbin {
namespace {

// Takes a decimal number and any space or comment before it.
std::optional<std::uint32_t> take_decimal(std::string_view& rest) {
    while (!rest.empty() && (rest[0] == '#' || static_cast<unsigned char>(rest[0]) <= ' '))
        rest.remove_prefix(rest[0] == '#' ? std::min(rest.find_first_of("\r\n"), rest.size()) : 1);
    const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789"));
    rest.remove_prefix(digits.size());
    return parse_number<std::uint32_t>(digits);
}

// Samples of two bytes have the high one first.
std::optional<std::uint32_t> take_binary(std::string_view& rest, std::size_t size) {
    if (rest.size() < size) return std::nullopt;
    std::uint32_t value = 0;
    for (const char byte : rest.substr(0, size)) value = value << 8U | static_cast<unsigned char>(byte);
    rest.remove_prefix(size);
    return value;
}

}  // namespace

std::optional<Image> read_pnm(std::span<const std::byte> file, ImagePart wanted) {
    std::string_view rest = as_text(file);
    if (rest.size() < 2 || rest[0] != 'P' || std::string_view("2356").find(rest[1]) == std::string_view::npos)
        return std::nullopt;
    const bool is_text = rest[1] <= '3';
    const bool is_grey = rest[1] == '2' || rest[1] == '5';
    rest.remove_prefix(2);
    Image image{take_decimal(rest).value_or(0), take_decimal(rest).value_or(0)};
    const std::uint32_t white = take_decimal(rest).value_or(0);
    if (image.width == 0 || image.height == 0 || white == 0 || white > 0xFFFF || rest.empty()) return std::nullopt;
    if (wanted == ImagePart::size) return image;
    rest.remove_prefix(1);
    while (image.pixels.size() < std::size_t{image.width} * image.height) {
        Rgba8& pixel = image.pixels.emplace_back(Rgba8{0, 0, 0, 255});
        for (std::size_t c = 0; c < (is_grey ? 1 : 3); ++c) {
            const std::optional<std::uint32_t> sample =
                is_text ? take_decimal(rest) : take_binary(rest, white > 255 ? 2 : 1);
            if (!sample) return std::nullopt;
            std::fill(pixel.begin() + c, pixel.begin() + 3,
                      static_cast<std::uint8_t>((std::min(*sample, white) * 255 + white / 2) / white));
        }
    }
    return image;
}

}  // namespace leafbin
