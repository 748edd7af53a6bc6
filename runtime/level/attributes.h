// The table of vertex attributes. Every attribute but the position is one row here, and everything that reads,
// transforms, interpolates, welds, stores, uploads or exports vertices loops over these rows.
//
// To add an attribute, give it a field in Vertex and in VertexLayout (leafbin/content.h), and append a row. Never
// reorder the rows: a row's number is its bit in Level.attributes and its place in a stored vertex.
#pragma once

#include <cstdint>
#include <tuple>
#include <type_traits>

#include "leafbin/content.h"

namespace leafbin {

/// What an attribute means. Code that treats attributes differently has one overload for each kind.
namespace kind {

/// A unit vector at right angles to the surface, stored as signed 10-10-10-2.
struct Normal {
    using Value = Vec3;
    static constexpr std::uint32_t stored_size = 4;
};

/// A unit vector along the surface with the bitangent's sign in w, stored as signed 10-10-10-2.
struct Tangent {
    using Value = Vec4;
    static constexpr std::uint32_t stored_size = 4;
};

/// A position in a texture, stored as two floats.
struct TexCoord {
    using Value = Vec2;
    static constexpr std::uint32_t stored_size = 8;
};

/// A linear colour with alpha, stored as sRGB bytes.
struct Color {
    using Value = Vec4;
    static constexpr std::uint32_t stored_size = 4;
};

/// A place in the lightmaps, stored as four 16-bit integers. The compiler makes these, and reads none from a file.
struct LightmapCoord {
    using Value = Vec4;
    static constexpr std::uint32_t stored_size = 8;
    static constexpr float steps_per_texel = 16;
};

}  // namespace kind

/// One row of the table.
template <class Kind, auto Member>
struct Attribute {
    using Value = typename Kind::Value;
    static constexpr Kind kind{};
    static constexpr Value Vertex::*member = Member;

    /// The field of VertexLayout that says where the attribute is in a stored vertex.
    std::uint32_t VertexLayout::*offset;
    /// Empty if glTF has no such attribute.
    const char* gltf_name;
};

inline constexpr std::tuple vertex_attributes{
    Attribute<kind::Normal, &Vertex::normal>{&VertexLayout::normal, "NORMAL"},
    Attribute<kind::Tangent, &Vertex::tangent>{&VertexLayout::tangent, "TANGENT"},
    Attribute<kind::TexCoord, &Vertex::uv0>{&VertexLayout::uv0, "TEXCOORD_0"},
    Attribute<kind::TexCoord, &Vertex::uv1>{&VertexLayout::uv1, "TEXCOORD_1"},
    Attribute<kind::Color, &Vertex::color>{&VertexLayout::color, "COLOR_0"},
    Attribute<kind::LightmapCoord, &Vertex::lightmap>{&VertexLayout::lightmap, ""},
};

/// Calls visit(attribute) for each row of the table, in order.
template <class Visit>
constexpr void for_each_attribute(Visit visit) {
    std::apply([&](const auto&... attributes) { (visit(attributes), ...); }, vertex_attributes);
}

/// The number of the row that describes a field of Vertex.
template <auto Member>
inline constexpr std::size_t attribute_index = [] {
    std::size_t index = 0;
    bool found = false;
    for_each_attribute([&]<class Kind, auto Other>(const Attribute<Kind, Other>& /*attribute*/) {
        if constexpr (std::is_same_v<decltype(Member), decltype(Other)>) found = found || Member == Other;
        if (!found) ++index;
    });
    return index;
}();

/// A set of attributes, with one bit for each row, as in Level.attributes.
using AttributeSet = std::uint32_t;

template <auto Member>
inline constexpr AttributeSet attribute_bit = 1U << attribute_index<Member>;

static_assert(std::tuple_size_v<decltype(vertex_attributes)> < 8 * sizeof(AttributeSet));
inline constexpr AttributeSet all_attributes = (1U << std::tuple_size_v<decltype(vertex_attributes)>)-1;

template <class Kind, auto Member>
constexpr AttributeSet bit_of(const Attribute<Kind, Member>& /*attribute*/) {
    return attribute_bit<Member>;
}

}  // namespace leafbin
