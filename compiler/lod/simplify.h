// Simplifies the triangles of one bin with meshoptimizer, and measures what that did.
#pragma once

#include <functional>

#include "compiler/model/soup.h"

namespace leafbin {

/// Some triangles, and what simplifying them has cost so far. The indices and `removed` refer to one vertex buffer.
struct Simplified {
    std::vector<std::uint32_t> indices;
    /// How far the surface, or its look, is from full detail, in metres.
    float error = 0;
    /// The vertices of full detail that it no longer has.
    std::vector<std::uint32_t> removed;
};

/// Simplifies the surface further, adding at most `max_error` metres of error, or leaves it as it is if too little can
/// be removed. `buffer` lists the soup's vertices in the surface's vertex buffer. Borders and seams do not move, and
/// nor does any point for which is_pinned(point) is true.
void simplify(const Soup& soup, std::span<const std::uint32_t> buffer, Simplified& surface, float max_error,
              const std::function<bool(std::uint32_t)>& is_pinned);

}  // namespace leafbin
