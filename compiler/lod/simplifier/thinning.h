// Simplifies aggregates of small things, such as foliage, which edge collapses cannot reduce any further. The method is
// from Cook, Halstead, Planck and Ryu, "Stochastic Simplification of Aggregate Detail".
#pragma once

#include "compiler/lod/simplifier/surface.h"

namespace leafbin {

/// Removes the connected components that have no locked point and are too small to make out at this error. Where many
/// are close together, as the leaves of a tree are, some stay and are enlarged, so that their total area is kept.
/// Nothing grows out of `bounds`.
void thin_small_components(Surface& surface, float error, const Box& bounds);

}  // namespace leafbin
