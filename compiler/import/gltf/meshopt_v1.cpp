// The bitstream is in appendix A of the extension's specification. Elements come in blocks. A block stores each byte of
// its elements as a column of changes from the element before, packed in groups of 16.
#include "compiler/import/gltf/meshopt_v1.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "compiler/support/bytes.h"
#include "compiler/support/failure.h"

namespace leafbin {
namespace {

constexpr std::size_t group_size = 16;
constexpr std::size_t max_block_elements = 256;
using Column = std::array<std::uint8_t, max_block_elements>;

[[noreturn]] void fail_to_decode() {
    fail("a meshopt-compressed view does not decode");
}

std::span<const std::byte> take(std::span<const std::byte>& rest, std::size_t size) {
    if (size > rest.size()) fail_to_decode();
    const std::span<const std::byte> taken = rest.first(size);
    rest = rest.subspan(size);
    return taken;
}

unsigned two_bits(std::span<const std::byte> packed, std::size_t index) {
    return std::to_integer<unsigned>(packed[index / 4]) >> (index % 4 * 2) & 3U;
}

void read_group(std::span<const std::byte>& rest, unsigned bits, std::uint8_t* to) {
    const std::span<const std::byte> packed = take(rest, group_size * bits / 8);
    const unsigned all_set = (1U << bits) - 1;
    for (unsigned k = 0; k < group_size && bits > 0; ++k) {
        const unsigned shift = bits == 1 ? k % 8 : 8 - bits - k * bits % 8;
        const unsigned value = std::to_integer<unsigned>(packed[k * bits / 8]) >> shift & all_set;
        // A change that does not fit has all its bits set, and follows as a whole byte.
        to[k] = bits < 8 && value == all_set ? std::to_integer<std::uint8_t>(take(rest, 1)[0])
                                             : static_cast<std::uint8_t>(value);
    }
}

Column read_column(std::span<const std::byte>& rest, unsigned control, std::size_t count) {
    constexpr std::array<unsigned, 5> widths{0, 1, 2, 4, 8};
    Column column{};
    if (control == 3) std::memcpy(column.data(), take(rest, count).data(), count);
    if (control >= 2) return column;
    const std::size_t groups = (count + group_size - 1) / group_size;
    const std::span<const std::byte> header = take(rest, (groups + 3) / 4);
    for (std::size_t g = 0; g < groups; ++g)
        read_group(rest, widths[control + two_bits(header, g)], &column[g * group_size]);
    return column;
}

// A *channel* is four bytes of an element. Its mode says whether they change as bytes, as pairs, or bit by bit.
std::uint32_t changed(std::uint32_t before, std::uint32_t change, unsigned mode) {
    if ((mode & 15U) == 2) return before ^ std::rotr(change, static_cast<int>(mode >> 4U));
    if (mode > 1) fail_to_decode();
    const unsigned width = mode == 0 ? 8 : 16;
    const std::uint32_t mask = (1U << width) - 1;
    std::uint32_t after = 0;
    for (unsigned shift = 0; shift < 32; shift += width) {
        const std::uint32_t zigzag = change >> shift & mask;
        after |= (((before >> shift) + (zigzag >> 1U ^ (0 - (zigzag & 1U)))) & mask) << shift;
    }
    return after;
}

template <class Unsigned>
void undo_color_filter(std::span<std::byte> colors) {
    using Color = std::array<Unsigned, 4>;
    for (std::size_t at = 0; at < colors.size(); at += sizeof(Color)) {
        auto color = load_at<Color>(colors, at);
        const auto signed_part = [&](std::size_t c) -> int {
            return static_cast<std::make_signed_t<Unsigned>>(color[c]);
        };
        // The highest bit of the alpha only marks how many bits the values have.
        const unsigned white = std::bit_floor(color[3] | 1U) * 2 - 1;
        const unsigned alpha = color[3] & white >> 1U;
        const std::array<int, 4> rgba{color[0] + signed_part(1) - signed_part(2), color[0] + signed_part(2),
                                      color[0] - signed_part(1) - signed_part(2),
                                      static_cast<int>(alpha << 1U | (alpha & 1U))};
        for (std::size_t c = 0; c < 4; ++c)
            color[c] =
                static_cast<Unsigned>((std::clamp<std::int64_t>(rgba[c], 0, white) * Unsigned(-1) + white / 2) / white);
        std::memcpy(&colors[at], &color, sizeof color);
    }
}

}  // namespace

bool is_meshopt_v1(std::span<const std::byte> stream) {
    return !stream.empty() && stream[0] == std::byte{0xA1};
}

void decode_meshopt_v1(std::span<const std::byte> stream, std::size_t stride, std::span<std::byte> to) {
    const std::size_t channels = stride / 4;
    const std::size_t padded_tail = std::max<std::size_t>(stride + channels, 24);
    if (stream.size() < 1 + padded_tail) fail_to_decode();
    const std::span<const std::byte> modes = stream.last(channels);
    std::vector<std::uint32_t> latest(channels);
    std::memcpy(latest.data(), stream.last(stride + channels).data(), stride);
    std::span<const std::byte> rest = stream.subspan(1, stream.size() - 1 - padded_tail);
    const std::size_t block_elements = std::min(8192 / stride / group_size * group_size, max_block_elements);
    for (std::size_t first = 0; first < to.size() / stride; first += block_elements) {
        const std::size_t count = std::min(block_elements, to.size() / stride - first);
        const std::span<const std::byte> controls = take(rest, channels);
        for (std::size_t c = 0; c < channels; ++c) {
            std::array<Column, 4> columns;
            for (std::size_t k = 0; k < 4; ++k) columns[k] = read_column(rest, two_bits(controls, 4 * c + k), count);
            for (std::size_t e = 0; e < count; ++e) {
                const std::array change{columns[0][e], columns[1][e], columns[2][e], columns[3][e]};
                latest[c] =
                    changed(latest[c], std::bit_cast<std::uint32_t>(change), std::to_integer<unsigned>(modes[c]));
                std::memcpy(&to[(first + e) * stride + 4 * c], &latest[c], 4);
            }
        }
    }
    if (!rest.empty()) fail_to_decode();
}

void undo_color_filter(std::span<std::byte> colors, std::size_t stride) {
    stride == 4 ? undo_color_filter<std::uint8_t>(colors) : undo_color_filter<std::uint16_t>(colors);
}

}  // namespace leafbin
