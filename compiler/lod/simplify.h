// Simplifies the triangles of one bin with meshoptimizer, and measures what that did.
#pragma once

#include <functional>

#include "compiler/core/soup.h"

namespace leafbin {

/// Its indices refer to a vertex buffer.
struct Simplified {
    std::vector<std::uint32_t> indices;
    /// How far the surface, or its look, is from full detail, in metres.
    float error = 0;
    /// The vertices of full detail that it no longer has.
    std::vector<std::uint32_t> removed;
};

/// Takes a surface one step further, adding at most `max_error`, if anything can go. `buffer` lists vertices of the
/// soup. Borders and seams keep their place, as does each point for which is_pinned(point) is true.
void simplify(const Soup& soup, std::span<const std::uint32_t> buffer, Simplified& surface, float max_error,
              const std::function<bool(std::uint32_t)>& is_pinned);

}  // namespace leafbin
