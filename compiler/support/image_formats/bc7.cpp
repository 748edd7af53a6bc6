// BC7, which the Khronos Data Format Specification calls BPTC. A block divides its texels among up to three *subsets*.
// Each subset has two colours, and each texel an index that says how far it is from the first to the second.
#include "compiler/support/image_formats/bc7.h"

#include <bit>
#include <utility>

namespace leafbin {
namespace {

// The layout of a block in one mode. `subsets` is a count, and each other field is the width of that field in bits. A
// *parity* bit is a lowest bit that several values share.
struct Mode {
    unsigned subsets, partition, rotation, index_choice, color, alpha, end_parity, subset_parity, index, second_index;
};

constexpr std::array<Mode, 8> modes{{{3, 4, 0, 0, 4, 0, 1, 0, 3, 0},
                                     {2, 6, 0, 0, 6, 0, 0, 1, 3, 0},
                                     {3, 6, 0, 0, 5, 0, 0, 0, 2, 0},
                                     {2, 6, 0, 0, 7, 0, 1, 0, 2, 0},
                                     {1, 0, 2, 1, 5, 6, 0, 0, 2, 3},
                                     {1, 0, 2, 0, 7, 8, 0, 0, 2, 2},
                                     {1, 0, 0, 0, 7, 7, 1, 0, 4, 0},
                                     {2, 6, 0, 0, 5, 5, 1, 0, 2, 0}}};

struct Partition {
    /// Two bits for each texel.
    std::uint32_t subsets = 0;
    /// A bit for each texel whose index is stored without its highest bit, which is zero.
    std::uint16_t anchors = 1;
};

constexpr std::array<Partition, 64> in_two{
    {{0x50505050, 0x8001}, {0x40404040, 0x8001}, {0x54545454, 0x8001}, {0x54505040, 0x8001}, {0x50404000, 0x8001},
     {0x55545450, 0x8001}, {0x55545040, 0x8001}, {0x54504000, 0x8001}, {0x50400000, 0x8001}, {0x55555450, 0x8001},
     {0x55544000, 0x8001}, {0x54400000, 0x8001}, {0x55555440, 0x8001}, {0x55550000, 0x8001}, {0x55555500, 0x8001},
     {0x55000000, 0x8001}, {0x55150100, 0x8001}, {0x00004054, 0x0005}, {0x15010000, 0x0101}, {0x00405054, 0x0005},
     {0x00004050, 0x0005}, {0x15050100, 0x0101}, {0x05010000, 0x0101}, {0x40505054, 0x8001}, {0x00404050, 0x0005},
     {0x05010100, 0x0101}, {0x14141414, 0x0005}, {0x05141450, 0x0005}, {0x01155440, 0x0101}, {0x00555500, 0x0101},
     {0x15014054, 0x0005}, {0x05414150, 0x0005}, {0x44444444, 0x8001}, {0x55005500, 0x8001}, {0x11441144, 0x0041},
     {0x05055050, 0x0101}, {0x05500550, 0x0005}, {0x11114444, 0x0101}, {0x41144114, 0x8001}, {0x44111144, 0x8001},
     {0x15055054, 0x0005}, {0x01055040, 0x0101}, {0x05041050, 0x0005}, {0x05455150, 0x0005}, {0x14414114, 0x0005},
     {0x50050550, 0x8001}, {0x41411414, 0x8001}, {0x00141400, 0x0041}, {0x00041504, 0x0041}, {0x00105410, 0x0005},
     {0x10541000, 0x0041}, {0x04150400, 0x0101}, {0x50410514, 0x8001}, {0x41051450, 0x8001}, {0x05415014, 0x0005},
     {0x14054150, 0x0005}, {0x41050514, 0x8001}, {0x41505014, 0x8001}, {0x40011554, 0x8001}, {0x54150140, 0x8001},
     {0x50505500, 0x8001}, {0x00555050, 0x0005}, {0x15151010, 0x0005}, {0x54540404, 0x8001}}};
constexpr std::array<Partition, 64> in_three{
    {{0xAA685050, 0x8009}, {0x6A5A5040, 0x0109}, {0x5A5A4200, 0x8101}, {0x5450A0A8, 0x8009}, {0xA5A50000, 0x8101},
     {0xA0A05050, 0x8009}, {0x5555A0A0, 0x8009}, {0x5A5A5050, 0x8101}, {0xAA550000, 0x8101}, {0xAA555500, 0x8101},
     {0xAAAA5500, 0x8041}, {0x90909090, 0x8041}, {0x94949494, 0x8041}, {0xA4A4A4A4, 0x8021}, {0xA9A59450, 0x8009},
     {0x2A0A4250, 0x0109}, {0xA5945040, 0x8009}, {0x0A425054, 0x0109}, {0xA5A5A500, 0x8101}, {0x55A0A0A0, 0x8009},
     {0xA8A85454, 0x8009}, {0x6A6A4040, 0x0109}, {0xA4A45000, 0x8041}, {0x1A1A0500, 0x0501}, {0x0050A4A4, 0x0029},
     {0xAAA59090, 0x8101}, {0x14696914, 0x0141}, {0x69691400, 0x0441}, {0xA08585A0, 0x8101}, {0xAA821414, 0x8021},
     {0x50A4A450, 0x8401}, {0x6A5A0200, 0x8101}, {0xA9A58000, 0x8101}, {0x5090A0A8, 0x8009}, {0xA8A09050, 0x8009},
     {0x24242424, 0x0421}, {0x00AA5500, 0x0441}, {0x24924924, 0x0501}, {0x24499224, 0x0301}, {0x50A50A50, 0x8401},
     {0x500AA550, 0x8041}, {0xAAAA4444, 0x8009}, {0x66660000, 0x8101}, {0xA5A0A5A0, 0x8021}, {0x50A050A0, 0x8009},
     {0x69286928, 0x8041}, {0x44AAAA44, 0x8041}, {0x66666600, 0x8101}, {0xAA444444, 0x8009}, {0x54A854A8, 0x8009},
     {0x95809580, 0x8021}, {0x96969600, 0x8021}, {0xA85454A8, 0x8021}, {0x80959580, 0x8101}, {0xAA141414, 0x8021},
     {0x96960000, 0x8401}, {0xAAAA1414, 0x8021}, {0xA05050A0, 0x8401}, {0xA0A5A5A0, 0x8101}, {0x96000000, 0xA001},
     {0x40804080, 0x8009}, {0xA9A8A9A8, 0x9001}, {0xAAAAAA44, 0x8009}, {0x2A4A5254, 0x0109}}};

class Bits {
public:
    explicit Bits(std::span<const std::byte, 16> block) : block_(block) {}

    unsigned take(unsigned count) {
        unsigned value = 0;
        for (unsigned k = 0; k < count; ++k, ++at_)
            value |= (std::to_integer<unsigned>(block_[at_ / 8]) >> (at_ % 8) & 1U) << k;
        return value;
    }

private:
    std::span<const std::byte, 16> block_;
    unsigned at_ = 0;
};

using Ends = std::array<std::array<unsigned, 4>, 6>;

Ends read_ends(const Mode& mode, Bits& bits) {
    Ends ends{};
    const std::span used = std::span(ends).first(std::size_t{2} * mode.subsets);
    for (std::size_t c = 0; c < 4; ++c) {
        for (auto& end : used) end[c] = bits.take(c < 3 ? mode.color : mode.alpha);
    }
    const unsigned parity_bits = mode.end_parity + mode.subset_parity;
    unsigned parity = 0;
    for (std::size_t e = 0; e < used.size(); ++e) {
        if (mode.end_parity > 0 || e % 2 == 0) parity = bits.take(parity_bits);
        for (std::size_t c = 0; c < 4; ++c) {
            const unsigned width = (c < 3 ? mode.color : mode.alpha) + parity_bits;
            const unsigned high = (used[e][c] << parity_bits | parity) << (8 - width);
            used[e][c] = c == 3 && mode.alpha == 0 ? 255 : high | high >> width;
        }
    }
    return ends;
}

// Returns each texel's share of the second colour, out of 64.
std::array<unsigned, 16> read_weights(unsigned width, unsigned anchors, Bits& bits) {
    std::array<unsigned, 16> weights{};
    const unsigned last = (1U << width) - 1;
    for (unsigned t = 0; t < 16; ++t) weights[t] = (bits.take(width - (anchors >> t & 1U)) * 64 + last / 2) / last;
    return weights;
}

}  // namespace

std::array<Rgba8, 16> decode_bc7_block(std::span<const std::byte, 16> block) {
    const auto number = static_cast<unsigned>(std::countr_zero(std::to_integer<std::uint8_t>(block[0])));
    if (number >= modes.size()) return {};
    const Mode& mode = modes[number];
    Bits bits(block);
    bits.take(number + 1);
    const unsigned shape = bits.take(mode.partition);
    const Partition partition = mode.subsets == 1 ? Partition{} : (mode.subsets == 2 ? in_two : in_three)[shape];
    const unsigned rotation = bits.take(mode.rotation);
    const bool swaps_indices = bits.take(mode.index_choice) != 0;
    const Ends ends = read_ends(mode, bits);
    std::array<unsigned, 16> of_color = read_weights(mode.index, partition.anchors, bits);
    std::array<unsigned, 16> of_alpha = mode.second_index > 0 ? read_weights(mode.second_index, 1, bits) : of_color;
    if (swaps_indices) std::swap(of_color, of_alpha);

    std::array<Rgba8, 16> texels{};
    for (unsigned t = 0; t < 16; ++t) {
        const std::size_t first = std::size_t{2} * (partition.subsets >> (2 * t) & 3U);
        for (std::size_t c = 0; c < 4; ++c) {
            const unsigned weight = (c < 3 ? of_color : of_alpha)[t];
            texels[t][c] =
                static_cast<std::uint8_t>((ends[first][c] * (64 - weight) + ends[first + 1][c] * weight + 32) / 64);
        }
        if (rotation > 0) std::swap(texels[t][rotation - 1], texels[t][3]);
    }
    return texels;
}

}  // namespace leafbin
