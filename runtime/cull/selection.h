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
    /// Projection::sort_distance() of the subtree's box.
    float distance = 0;
    /// How far the selected version strays from the real surface, in metres. It is 0 at full detail.
    float lod_error = 0;
    /// The instance whose mesh the subtree belongs to, or `none` for a subtree of the level's own tree.
    std::uint32_t instance = none;
    /// What is left of `batches` without hidden and back-facing triangles, as a slice of TreeWalk::trimmed_batches().
    /// It is set only if the subtree was drawn into the occlusion buffer.
    std::optional<Slice> trimmed;
};

}  // namespace leafbin
