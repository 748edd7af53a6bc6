// Decodes BC1, BC3 and BC5 to RGBA, as the Khronos Data Format Specification defines them.
#include "runtime/level/level_data.h"
#include "runtime/level/texture_format.h"
#include "runtime/math/color.h"

namespace leafbin {
namespace {

// The 4x4 texels of a texel block, row by row.
using Block = std::array<Rgba8, 16>;

std::uint8_t mix(unsigned a, unsigned b, unsigned share_of_b, unsigned whole) {
    return static_cast<std::uint8_t>((a * (whole - share_of_b) + b * share_of_b + whole / 2) / whole);
}

Rgba8 expand_565(unsigned color) {
    return {mix(0, 255, color >> 11U, 31), mix(0, 255, (color >> 5U) & 63U, 63), mix(0, 255, color & 31U, 31), 255};
}

// Decodes a BC1 colour block: two end colours, and two bits for each texel. In BC1 the order of the ends chooses
// between four colours, and three with black. BC3 always has four.
void decode_colors(const std::byte* from, bool always_four, Block& block) {
    const auto first = LevelData::load<std::uint16_t>(from);
    const auto second = LevelData::load<std::uint16_t>(from + 2);
    std::array<Rgba8, 4> palette{expand_565(first), expand_565(second), Rgba8{0, 0, 0, 255}, Rgba8{0, 0, 0, 255}};
    const bool four = always_four || first > second;
    for (std::size_t c = 0; c < 3; ++c) {
        palette[2][c] = mix(palette[0][c], palette[1][c], 1, four ? 3 : 2);
        if (four) palette[3][c] = mix(palette[0][c], palette[1][c], 2, 3);
    }
    const auto codes = LevelData::load<std::uint32_t>(from + 4);
    for (std::size_t texel = 0; texel < 16; ++texel) block[texel] = palette[(codes >> (2 * texel)) & 3U];
}

// Decodes a BC4 block into one channel: two end values, and three bits for each texel. The order of the ends chooses
// between eight values, and six with 0 and 255.
void decode_channel(const std::byte* from, std::size_t channel, Block& block) {
    const auto bits = LevelData::load<std::uint64_t>(from);
    const auto first = static_cast<std::uint8_t>(bits);
    const auto second = static_cast<std::uint8_t>(bits >> 8U);
    std::array<std::uint8_t, 8> palette{first, second, 0, 0, 0, 0, 0, 255};
    const unsigned steps = first > second ? 7 : 5;
    for (unsigned step = 1; step < steps; ++step) palette[step + 1] = mix(first, second, step, steps);
    for (std::size_t texel = 0; texel < 16; ++texel) block[texel][channel] = palette[(bits >> (16 + 3 * texel)) & 7U];
}

Block decode_block(TextureFormat format, const std::byte* from) {
    assert(format != TextureFormat::rgba8);
    Block block{};
    if (format == TextureFormat::bc1) {
        decode_colors(from, false, block);
    } else if (format == TextureFormat::bc3) {
        decode_colors(from + 8, true, block);
        decode_channel(from, 3, block);
    } else {
        decode_channel(from, 0, block);
        decode_channel(from + 8, 1, block);
        // BC5 holds the x and y of a unit normal, from which z follows.
        for (Rgba8& texel : block) {
            const float x = static_cast<float>(texel[0]) / 127.5F - 1;
            const float y = static_cast<float>(texel[1]) / 127.5F - 1;
            texel[2] = to_byte(0.5F + 0.5F * std::sqrt(std::max(0.0F, 1 - x * x - y * y)));
            texel[3] = 255;
        }
    }
    return block;
}

}  // namespace

Rgba8 decode_texel(TextureFormat format, const Mip& mip, std::size_t x, std::size_t y) {
    assert(x < mip.width && y < mip.height);
    if (format == TextureFormat::rgba8) return LevelData::load<Rgba8>(&mip.data[4 * (y * mip.width + x)]);
    const std::size_t blocks_per_row = (mip.width + 3) / 4;
    const std::size_t block_index = y / 4 * blocks_per_row + x / 4;
    const Block block = decode_block(format, &mip.data[block_index * block_size(format)]);
    return block[y % 4 * 4 + x % 4];
}

std::vector<std::uint8_t> decode_mip(TextureFormat format, const Mip& mip) {
    assert(mip.data.size() >= mip_size(format, mip.width, mip.height));
    std::vector<std::uint8_t> rgba(mip_size(TextureFormat::rgba8, mip.width, mip.height));
    if (format == TextureFormat::rgba8) {
        std::memcpy(rgba.data(), mip.data.data(), rgba.size());
        return rgba;
    }
    const std::byte* from = mip.data.data();
    for (std::size_t top = 0; top < mip.height; top += 4) {
        for (std::size_t left = 0; left < mip.width; left += 4) {
            const Block block = decode_block(format, from);
            from += block_size(format);
            const std::size_t columns = std::min<std::size_t>(4, mip.width - left);
            const std::size_t rows = std::min<std::size_t>(4, mip.height - top);
            for (std::size_t row = 0; row < rows; ++row) {
                std::memcpy(&rgba[((top + row) * mip.width + left) * 4], &block[row * 4], columns * 4);
            }
        }
    }
    return rgba;
}

}  // namespace leafbin
