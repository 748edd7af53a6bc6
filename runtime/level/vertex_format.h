// How a vertex is packed into bytes. Packing and unpacking are in one file so that they cannot drift apart.
#pragma once

#include <cstddef>

#include "runtime/level/attributes.h"

namespace leafbin {

/// Places the attributes after the position, in the order of their table, with no padding.
VertexLayout layout_for(AttributeSet attributes);
/// The reverse of layout_for().
AttributeSet attributes_in(const VertexLayout& layout);

/// Writes `layout.stride` bytes.
void pack_vertex(const Vertex& vertex, const VertexLayout& layout, std::byte* to);
/// Attributes that the layout lacks keep the defaults of Vertex.
Vertex unpack_vertex(const std::byte* from, const VertexLayout& layout);

}  // namespace leafbin
