// Makes the tangents that normal maps need, where a scene has none.
#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

/// Gives a tangent to each vertex of a snapped soup that has a normal but no tangent, and whose material has a normal
/// map. They are the tangents that MikkTSpace gives, for the map's coordinates before any texture transform. Returns
/// how many corners got one.
std::size_t make_missing_tangents(Soup& soup, std::span<const Material> materials);

}  // namespace leafbin
