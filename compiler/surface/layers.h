// Tells thin layers from cracks. Both are surfaces that nearly touch. The two sides of a crack lie beside each other,
// and should be joined. Layers lie over each other, and joining them would make them flicker.
//
//   a crack:   ------- -------         layers:       -------
//                                                 -------------
#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

/// True if the triangles of two corners (see Soup::point_at) are parallel, more than `least_gap` apart, overlap around
/// those corners, and can both be seen from one side.
bool are_layers_at_corners(const Soup& soup, std::uint32_t first, std::uint32_t second, float least_gap);

/// Makes the same test along the edges that leave two corners, where those edges run along one line and `place` is on
/// the second.
bool are_layers_along_edges(const Soup& soup, std::uint32_t first, std::uint32_t second, Vec3 place, float least_gap);

}  // namespace leafbin
