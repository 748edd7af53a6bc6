// Packs rectangles into pages by shelf packing: in rows, from the tallest rectangle down.
#pragma once

#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

struct TexelExtent {
    std::uint32_t width = 0;
    std::uint32_t height = 0;
};

struct Shelves {
    /// The size of every page.
    TexelExtent page;
    std::uint32_t page_count = 0;
    /// For each rectangle, the x and y of its top left, and its page.
    std::vector<Vec3> places;
};

/// Uses as few pages as it can, each about square and at most `max_side` texels a side. Each rectangle must fit in one.
Shelves pack_on_shelves(std::span<const TexelExtent> rectangles, std::uint32_t max_side);

}  // namespace leafbin
