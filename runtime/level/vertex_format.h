// How a vertex is packed. Both directions are here so that they cannot drift apart.
#pragma once

#include <cstddef>
#include <cstdint>

#include "leafbin/content.h"

namespace leafbin {

/// The bits of Level.attributes in the schema.
namespace attribute {
inline constexpr std::uint32_t normal = 1;
inline constexpr std::uint32_t tangent = 2;
inline constexpr std::uint32_t uv0 = 4;
inline constexpr std::uint32_t uv1 = 8;
inline constexpr std::uint32_t color = 16;
inline constexpr std::uint32_t all = 31;
}  // namespace attribute

VertexLayout layout_for(std::uint32_t attributes);
void pack_vertex(const Vertex& vertex, const VertexLayout& layout, std::byte* to);
Vertex unpack_vertex(const std::byte* from, const VertexLayout& layout);

}  // namespace leafbin
