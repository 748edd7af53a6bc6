// A depth buffer with one bit for each pixel and two depths for each tile of 8x4 pixels, after Hasselgren, Andersson
// and Akenine-Moller, "Masked Software Occlusion Culling". Coverage is exact at pixel centres, and only depth is
// approximate.
//
//   . . . . # # # #     Every pixel of the tile is at least as near as `floor`.
//   . . . # # # # #     The pixels in `mask` (#) are also at least as near as `layer`.
//   . . # # # # # #     When the mask fills, the layer becomes the new floor.
//   . # # # # # # #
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

    template <class T>
    struct alignas(64) Block {
        std::array<T, 16> tiles;
    };

    int width = 0;
    int height = 0;
    int blocks_per_row = 0;
    /// A floor is 0 while any pixel of its tile is uncovered.
    std::vector<Block<float>> floors;
    /// A mask has one byte for each row of its tile.
    std::vector<Block<std::uint32_t>> masks;
    /// A layer means nothing while its mask is empty.
    std::vector<Block<float>> layers;
};

/// True if everything in the rectangle, and within a pixel of it, is covered by something nearer.
bool is_hidden(const Coverage& coverage, const ScreenRect& rect);

/// Finds the rectangles of a node's children. Takes a bit for each child to test, and returns those that are not
/// hidden. If there is an instance, the node is of its mesh.
std::uint32_t test_children(const Coverage& coverage, const ScreenMap& map, const Node& node,
                            const MeshInstance* instance, std::uint32_t children,
                            std::array<ScreenRect, node_width>& rects);

}  // namespace leafbin
