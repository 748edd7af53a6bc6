// Decodes version 1 of meshoptimizer's vertex codec, and its colour filter, from appendices A and B of the
// KHR_meshopt_compression specification. Elements come in blocks. A block stores each byte of its elements as a column
// of deltas from the element before, bit-packed in groups of 16.
#include "compiler/import/gltf/meshopt_v1.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <limits>
#include <vector>

#include "compiler/support/bytes.h"
#include "compiler/support/failure.h"

namespace leafbin {
namespace {

constexpr std::byte v1_header_byte{0xA1};
constexpr std::size_t group_size = 16;
constexpr std::size_t max_block_elements = 256;
constexpr std::size_t max_block_bytes = 8192;
// Bytes. The tail holds the element before the first and the channels' modes, and is padded to at least this size.
constexpr std::size_t least_tail_size = 24;
static_assert(max_block_elements % group_size == 0, "a column is filled a whole group at a time");
static_assert(max_block_bytes / max_meshopt_stride >= group_size, "a block holds at least one group");
using Column = std::array<std::uint8_t, max_block_elements>;

// A column's control mode. Modes 0 and 1 are bit-packed, and choose between two sets of widths.
constexpr unsigned control_all_zero = 2;
constexpr unsigned control_literal = 3;

// A *channel* is four bytes of an element. The low four bits of its mode say how its deltas apply.
constexpr unsigned channel_byte_deltas = 0;
constexpr unsigned channel_short_deltas = 1;
// The high four bits of this mode are a rotation.
constexpr unsigned channel_rotated_xor = 2;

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
    if (bits == 0) return;
    const std::span<const std::byte> packed = take(rest, group_size * bits / 8);
    const unsigned all_set = (1U << bits) - 1;
    for (unsigned k = 0; k < group_size; ++k) {
        // Single bits are packed from the low end of a byte, and wider values from the high end.
        const unsigned shift = bits == 1 ? k % 8 : 8 - bits - k * bits % 8;
        const unsigned value = std::to_integer<unsigned>(packed[k * bits / 8]) >> shift & all_set;
        // A delta that does not fit has all its bits set, and follows as a whole byte.
        to[k] = bits < 8 && value == all_set ? std::to_integer<std::uint8_t>(take(rest, 1)[0])
                                             : static_cast<std::uint8_t>(value);
    }
}

Column read_column(std::span<const std::byte>& rest, unsigned control, std::size_t count) {
    constexpr std::array<unsigned, 5> widths{0, 1, 2, 4, 8};
    Column column{};
    assert(count <= column.size());
    if (control == control_literal) std::memcpy(column.data(), take(rest, count).data(), count);
    if (control == control_literal || control == control_all_zero) return column;
    const std::size_t groups = (count + group_size - 1) / group_size;
    const std::span<const std::byte> header = take(rest, (groups + 3) / 4);
    for (std::size_t g = 0; g < groups; ++g)
        read_group(rest, widths[control + two_bits(header, g)], &column[g * group_size]);
    return column;
}

// Returns a channel's next value.
std::uint32_t apply_delta(std::uint32_t before, std::uint32_t delta, unsigned mode) {
    if ((mode & 0xFU) == channel_rotated_xor) return before ^ std::rotr(delta, static_cast<int>(mode >> 4U));
    if (mode != channel_byte_deltas && mode != channel_short_deltas) fail_to_decode();
    const unsigned width = mode == channel_byte_deltas ? 8 : 16;
    const std::uint32_t mask = (1U << width) - 1;
    std::uint32_t after = 0;
    for (unsigned shift = 0; shift < 32; shift += width) {
        const std::uint32_t zigzag = (delta >> shift) & mask;
        const std::uint32_t difference = (zigzag >> 1U) ^ (0 - (zigzag & 1U));
        after |= (((before >> shift) + difference) & mask) << shift;
    }
    return after;
}

template <class Unsigned>
void undo_color_filter(std::span<std::byte> colors) {
    using Color = std::array<Unsigned, 4>;
    for (std::size_t at = 0; at < colors.size(); at += sizeof(Color)) {
        auto color = load_at<Color>(colors, at);
        const int luma = color[0];
        const auto signed_at = [&](std::size_t c) -> int {
            return static_cast<std::make_signed_t<Unsigned>>(color[c]);
        };
        const int orange = signed_at(1);
        const int green = signed_at(2);
        // The highest set bit of the alpha only marks how many bits the values have.
        const unsigned white = std::bit_floor(color[3] | 1U) * 2 - 1;
        const unsigned alpha = color[3] & (white >> 1U);
        // The alpha has one bit fewer than the rest, so its lowest bit is repeated.
        const auto full_alpha = static_cast<int>((alpha << 1U) | (alpha & 1U));
        const std::array rgba{luma + orange - green, luma + green, luma - orange - green, full_alpha};
        for (std::size_t c = 0; c < 4; ++c) {
            const auto value = std::clamp<std::int64_t>(rgba[c], 0, white);
            color[c] = static_cast<Unsigned>((value * std::numeric_limits<Unsigned>::max() + white / 2) / white);
        }
        std::memcpy(&colors[at], &color, sizeof color);
    }
}

}  // namespace

bool is_meshopt_v1(std::span<const std::byte> stream) {
    return !stream.empty() && stream[0] == v1_header_byte;
}

void decode_meshopt_v1(std::span<const std::byte> stream, std::size_t stride, std::span<std::byte> to) {
    assert(stride > 0 && stride <= max_meshopt_stride && stride % 4 == 0);
    assert(to.size() % stride == 0);
    const std::size_t channels = stride / 4;
    const std::size_t padded_tail = std::max(stride + channels, least_tail_size);
    if (stream.size() < 1 + padded_tail) fail_to_decode();
    const std::span<const std::byte> modes = stream.last(channels);
    std::vector<std::uint32_t> latest(channels);
    std::memcpy(latest.data(), stream.last(stride + channels).data(), stride);
    std::span<const std::byte> rest = stream.subspan(1, stream.size() - 1 - padded_tail);
    const std::size_t block_elements = std::min(max_block_bytes / stride / group_size * group_size, max_block_elements);
    for (std::size_t first = 0; first < to.size() / stride; first += block_elements) {
        const std::size_t count = std::min(block_elements, to.size() / stride - first);
        const std::span<const std::byte> controls = take(rest, channels);
        for (std::size_t c = 0; c < channels; ++c) {
            std::array<Column, 4> columns;
            for (std::size_t k = 0; k < 4; ++k) columns[k] = read_column(rest, two_bits(controls, 4 * c + k), count);
            for (std::size_t e = 0; e < count; ++e) {
                const std::array delta{columns[0][e], columns[1][e], columns[2][e], columns[3][e]};
                latest[c] =
                    apply_delta(latest[c], std::bit_cast<std::uint32_t>(delta), std::to_integer<unsigned>(modes[c]));
                std::memcpy(&to[(first + e) * stride + 4 * c], &latest[c], 4);
            }
        }
    }
    if (!rest.empty()) fail_to_decode();
}

void undo_color_filter(std::span<std::byte> colors, std::size_t stride) {
    assert(stride == 4 || stride == 8);
    assert(colors.size() % stride == 0);
    if (stride == 4) {
        undo_color_filter<std::uint8_t>(colors);
    } else {
        undo_color_filter<std::uint16_t>(colors);
    }
}

}  // namespace leafbin
