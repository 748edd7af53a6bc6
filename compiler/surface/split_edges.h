#pragma once

#include "compiler/surface/t_junctions.h"

namespace leafbin {

/// Makes each junction a corner of its triangle, with interpolated attributes. The junctions are sorted by
/// corner, then order. The outline of each triangle's pieces is its old outline through those points.
void split_edges(Soup& soup, std::span<const TJunction> junctions);

}  // namespace leafbin
