#pragma once

#include "compiler/lod/simplifier/surface.h"

namespace leafbin {

/// Removes the free components that are too small to make out at this error. Where many are close together, as the
/// leaves of a tree are, some stay and are enlarged, so that together they cover as much as before. Nothing grows out
/// of `bounds`.
void thin_small_components(Surface& surface, float error, const Box& bounds);

}  // namespace leafbin
