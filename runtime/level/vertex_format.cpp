// Each kind of attribute has a packed() and an unpacked(), and the table of attributes drives the rest.
#include "runtime/level/vertex_format.h"

#include <cassert>
#include <cstring>

#include "runtime/math/geometry.h"

#include "runtime/math/color.h"

namespace leafbin {
namespace {

// Rounds a value from -1 to 1 to a signed normalised integer, in two's complement, and keeps the bits of `mask`.
std::uint32_t pack_snorm(float value, float largest, std::uint32_t mask) {
    const float scaled = std::clamp(value, -1.0F, 1.0F) * largest;
    return static_cast<std::uint32_t>(static_cast<std::int32_t>(scaled + (scaled < 0 ? -0.5F : 0.5F))) & mask;
}

// The layout is OpenGL's GL_INT_2_10_10_10_REV: ten bits each for x, y and z from the lowest up, and two for w.
std::uint32_t pack_direction(Vec3 v, float w) {
    return pack_snorm(v.x, 511, 1023) | pack_snorm(v.y, 511, 1023) << 10U | pack_snorm(v.z, 511, 1023) << 20U |
           pack_snorm(w, 1, 3) << 30U;
}

Vec4 unpack_direction(std::uint32_t bits) {
    // Shifting a field to the top and back extends its sign.
    const auto field = [&](std::uint32_t low, int width) {
        return static_cast<float>(static_cast<std::int32_t>(bits << (32 - low - width)) >> (32 - width));
    };
    const Vec3 v = normalize(Vec3{field(0, 10), field(10, 10), field(20, 10)});
    return {v.x, v.y, v.z, std::max(field(30, 2), -1.0F)};
}

using LightmapSteps = std::array<std::uint16_t, 4>;

LightmapSteps packed(kind::LightmapCoord kind, Vec4 place) {
    const auto whole = [](float value) { return static_cast<std::uint16_t>(std::clamp(value + 0.5F, 0.0F, 65535.0F)); };
    return {whole(place.x * kind.steps_per_texel), whole(place.y * kind.steps_per_texel), whole(place.z),
            whole(place.w * kind.steps_per_texel)};
}

Vec4 unpacked(kind::LightmapCoord kind, LightmapSteps steps) {
    const auto texels = [&](std::size_t k) { return static_cast<float>(steps[k]) / kind.steps_per_texel; };
    return {texels(0), texels(1), static_cast<float>(steps[2]), texels(3)};
}

// clang-format off
std::uint32_t packed(kind::Normal /*kind*/, Vec3 normal) { return pack_direction(normal, 0); }
std::uint32_t packed(kind::Tangent /*kind*/, Vec4 tangent) { return pack_direction(tangent.xyz(), tangent.w); }
Vec2 packed(kind::TexCoord /*kind*/, Vec2 uv) { return uv; }
Rgba8 packed(kind::Color /*kind*/, Vec4 color) { return encode_color(color); }

Vec3 unpacked(kind::Normal /*kind*/, std::uint32_t bits) { return unpack_direction(bits).xyz(); }
Vec4 unpacked(kind::Tangent /*kind*/, std::uint32_t bits) { return unpack_direction(bits); }
Vec2 unpacked(kind::TexCoord /*kind*/, Vec2 uv) { return uv; }
Vec4 unpacked(kind::Color /*kind*/, Rgba8 bytes) { return decode_color(bytes); }
// clang-format on

}  // namespace

VertexLayout layout_for(AttributeSet attributes) {
    assert((attributes & ~all_attributes) == 0);
    VertexLayout layout;
    for_each_attribute([&](auto row) {
        if ((attributes & bit_of(row)) == 0) return;
        layout.*row.offset = layout.stride;
        layout.stride += row.kind.stored_size;
    });
    return layout;
}

AttributeSet attributes_in(const VertexLayout& layout) {
    AttributeSet attributes = 0;
    for_each_attribute([&](auto row) { attributes |= layout.*row.offset != none ? bit_of(row) : 0; });
    return attributes;
}

void pack_vertex(const Vertex& vertex, const VertexLayout& layout, std::byte* to) {
    std::memcpy(to, &vertex.position, sizeof vertex.position);
    for_each_attribute([&](auto row) {
        if (layout.*row.offset == none) return;
        const auto stored = packed(row.kind, vertex.*row.member);
        static_assert(sizeof stored == row.kind.stored_size);
        std::memcpy(to + layout.*row.offset, &stored, sizeof stored);
    });
}

Vertex unpack_vertex(const std::byte* from, const VertexLayout& layout) {
    Vertex vertex;
    std::memcpy(&vertex.position, from, sizeof vertex.position);
    for_each_attribute([&](auto row) {
        if (layout.*row.offset == none) return;
        decltype(packed(row.kind, {})) stored;
        std::memcpy(&stored, from + layout.*row.offset, sizeof stored);
        vertex.*row.member = unpacked(row.kind, stored);
    });
    return vertex;
}

}  // namespace leafbin
