// Finds the distinct positions of a soup, and merges those that nearly coincide.
#pragma once

#include "compiler/model/soup.h"
#include "compiler/model/tolerance.h"

namespace leafbin {

/// Fills in the soup's points, one for each distinct position, and moves nothing.
void find_points(Soup& soup);

/// Fills in the soup's points, and merges those that are within the tolerance of each other, unless they belong to
/// separate layers. No vertex moves further than the tolerance. Returns how many moved.
std::size_t snap(Soup& soup, Tolerance tolerance);

}  // namespace leafbin
