// Simplifies the triangles of one bin with meshoptimizer, and measures what that did.
#pragma once

#include <functional>

#include "compiler/core/soup.h"

namespace leafbin {

struct Simplified {
    std::vector<std::uint32_t> indices;
    /// How far the surface, or its look, has moved, in metres.
    float error = 0;
};

struct SimplifyGoal {
    /// Of the triangles, to keep.
    float share = 0.25F;
    /// Metres. It outranks the share.
    float max_error = 0;
};

/// The indices refer to `buffer`, which lists vertices of the soup. Borders and seams keep their place, as does
/// each point for which is_pinned(point) is true. Returns the input if nothing can go.
Simplified simplify(const Soup& soup, std::span<const std::uint32_t> buffer, std::span<const std::uint32_t> indices,
                    SimplifyGoal goal, const std::function<bool(std::uint32_t)>& is_pinned);

}  // namespace leafbin
