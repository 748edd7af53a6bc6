#pragma once

#include "compiler/model/soup.h"

namespace leafbin {

/// The distance within which to weld and repair a model with these bounds. `wanted` is 0 to choose.
float tolerance_for(const Box& bounds, float wanted);

/// Moves each vertex onto the first earlier point within `tolerance`, if there is one, and fills in the soup's
/// points. No vertex moves further than that. Returns how many moved.
std::size_t snap(Soup& soup, float tolerance);

}  // namespace leafbin
