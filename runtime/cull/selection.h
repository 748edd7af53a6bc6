// What a tree walk finds.
#pragma once

#include <optional>

#include "leafbin/math.h"

namespace leafbin {

/// A subtree to draw.
struct Selection {
    Slice leaves;
    /// A slice of the level's batches.
    Slice batches;
    float distance = 0;
    /// How far the selected version strays from the real surface, in metres. It is 0 at full detail.
    float lod_error = 0;
    /// Unless it is `none`, the subtree is part of this instance's mesh.
    std::uint32_t instance = none;
    /// If occlusion has looked at each triangle, the parts of the batches that may show, as a slice of the walk's list.
    std::optional<Slice> trimmed;
};

}  // namespace leafbin
