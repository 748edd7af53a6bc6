// Splits triangles at points that lie on their edges. Repair and clipping both close their T-junctions this way.
#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

/// A point that lies on a triangle's edge without being one of its ends.
struct TJunction {
    /// The corner that the edge leaves.
    std::uint32_t corner = 0;
    /// Among the junctions on one edge, how many are nearer to that corner.
    std::uint32_t order = 0;
    std::uint32_t point = 0;
};

/// Makes each junction a corner of its triangle, with interpolated attributes. The fragments keep the triangle's tag.
/// The junctions must be sorted by corner, and then by order.
void split_edges(Soup& soup, std::span<const TJunction> junctions);

}  // namespace leafbin
