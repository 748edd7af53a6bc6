#include "runtime/level/vertex_format.h"

#include <cstring>

#include "runtime/math/color.h"

namespace leafbin {
namespace {

std::uint32_t pack_snorm(float value, float largest, std::uint32_t mask) {
    const float scaled = std::clamp(value, -1.0F, 1.0F) * largest;
    return static_cast<std::uint32_t>(static_cast<std::int32_t>(scaled + (scaled < 0 ? -0.5F : 0.5F))) & mask;
}

std::uint32_t pack_direction(Vec3 v, float w) {
    return pack_snorm(v.x, 511, 1023) | pack_snorm(v.y, 511, 1023) << 10U | pack_snorm(v.z, 511, 1023) << 20U |
           pack_snorm(w, 1, 3) << 30U;
}

Vec4 unpack_direction(std::uint32_t bits) {
    const auto field = [&](std::uint32_t low, int width) {
        return static_cast<float>(static_cast<std::int32_t>(bits << (32 - low - width)) >> (32 - width));
    };
    const Vec3 v = normalize(Vec3{field(0, 10), field(10, 10), field(20, 10)});
    return {v.x, v.y, v.z, std::max(field(30, 2), -1.0F)};
}

}  // namespace

VertexLayout layout_for(std::uint32_t attributes) {
    VertexLayout layout;
    const auto place = [&](std::uint32_t bit, std::uint32_t& offset, std::uint32_t size) {
        if ((attributes & bit) == 0) return;
        offset = layout.stride;
        layout.stride += size;
    };
    place(attribute::normal, layout.normal, 4);
    place(attribute::tangent, layout.tangent, 4);
    place(attribute::uv0, layout.uv0, 8);
    place(attribute::uv1, layout.uv1, 8);
    place(attribute::color, layout.color, 4);
    return layout;
}

void pack_vertex(const Vertex& vertex, const VertexLayout& layout, std::byte* to) {
    const auto store = [&](std::uint32_t offset, const auto& value) { std::memcpy(to + offset, &value, sizeof value); };
    store(0, vertex.position);
    if (layout.normal != none) store(layout.normal, pack_direction(vertex.normal, 0));
    if (layout.tangent != none) store(layout.tangent, pack_direction(vertex.tangent.xyz(), vertex.tangent.w));
    if (layout.uv0 != none) store(layout.uv0, vertex.uv0);
    if (layout.uv1 != none) store(layout.uv1, vertex.uv1);
    if (layout.color != none) store(layout.color, encode_color(vertex.color));
}

Vertex unpack_vertex(const std::byte* from, const VertexLayout& layout) {
    const auto load = [&](std::uint32_t offset, auto fallback) {
        if (offset != none) std::memcpy(&fallback, from + offset, sizeof fallback);
        return fallback;
    };
    return {.position = load(0, Vec3{}),
            .normal = unpack_direction(load(layout.normal, 0U)).xyz(),
            .tangent = unpack_direction(load(layout.tangent, 0U)),
            .uv0 = load(layout.uv0, Vec2{}),
            .uv1 = load(layout.uv1, Vec2{}),
            .color = decode_color(load(layout.color, Rgba8{255, 255, 255, 255}))};
}

}  // namespace leafbin
