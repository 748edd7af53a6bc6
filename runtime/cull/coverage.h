// A depth buffer with one bit for each pixel and two depths for each tile of 8x4 pixels, after Hasselgren, Andersson
// and Akenine-Moller, "Masked Software Occlusion Culling". Coverage is exact at pixel centres, and only depth is
// approximate.
//
//   . . . . # # # #     Every pixel of the tile is at least as near as its *floor* (the paper's reference layer).
//   . . . # # # # #     The pixels in its *mask* (#) are also at least as near as its *mask depth* (the working layer).
//   . . # # # # # #     When the mask fills, the mask depth becomes the new floor.
//   . # # # # # # #     Both depths are stored as nearness, which projection.h defines.
#pragma once

#include <vector>

#include "runtime/cull/screen.h"
#include "schemas/records.h"

namespace leafbin {

struct Coverage {
    static constexpr int tile_width = 8;
    static constexpr int tile_height = 4;
    /// A block is 4x4 tiles, stored row by row. It is as much as the widest SIMD registers hold.
    static constexpr int block_width = 32;
    static constexpr int block_height = 16;
    static constexpr int tiles_across_block = block_width / tile_width;
    static_assert(tile_width * tile_height == 32, "a tile's mask is one 32-bit lane");
    static_assert(block_width == 32, "a row of a block's pixels is one 32-bit lane");
    static_assert(tiles_across_block * (block_height / tile_height) == block_height,
                  "a register holds a strip either as rows or as tiles, so it must have as many of each");

    template <class T>
    struct alignas(64) Block {
        std::array<T, block_height> tiles;
    };

    /// The size of the screen in pixels. The blocks reach beyond it, to a whole number of them.
    int width = 0;
    int height = 0;
    int blocks_per_row = 0;
    /// A floor is 0 while any pixel of its tile is uncovered.
    std::vector<Block<float>> floors;
    /// A mask has one byte for each row of its tile.
    std::vector<Block<std::uint32_t>> masks;
    /// A mask depth means nothing while its mask is empty.
    std::vector<Block<float>> mask_depths;
};

/// True if everything in the rectangle, and within a pixel of it, is covered by something nearer.
bool is_hidden(const Coverage& coverage, const ScreenRect& rect);

/// Finds the rectangles of a tree node's children. Takes a bit for each child to test, and returns those that are not
/// hidden. If there is an instance, the tree node belongs to its mesh.
std::uint32_t test_children(const Coverage& coverage, const ScreenMap& map, const Node& node,
                            const MeshInstance* instance, std::uint32_t children,
                            std::array<ScreenRect, node_width>& rects);

}  // namespace leafbin
