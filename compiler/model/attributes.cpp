#include "compiler/model/attributes.h"

namespace leafbin {
namespace {

template <class T>
T lerp(T from, T to, float share) {
    return from + (to - from) * share;
}

Vec3 mixed(kind::Normal /*kind*/, Vec3 a, Vec3 b, float share) {
    return normalize(lerp(a, b, share));
}

// The bitangent's sign has no values in between, so the nearer end gives it.
Vec4 mixed(kind::Tangent /*kind*/, Vec4 a, Vec4 b, float share) {
    return with_w(normalize(lerp(a.xyz(), b.xyz(), share)), share < 0.5F ? a.w : b.w);
}

Vec2 mixed(kind::TexCoord /*kind*/, Vec2 a, Vec2 b, float share) {
    return {lerp(a.x, b.x, share), lerp(a.y, b.y, share)};
}

// z is the number of the lightmap, and w is the offset to the texels of the back face. All corners of a triangle have
// the same values for those, so they are copied.
Vec4 mixed(kind::LightmapCoord /*kind*/, Vec4 a, Vec4 b, float share) {
    return {lerp(a.x, b.x, share), lerp(a.y, b.y, share), a.z, a.w};
}

Vec4 mixed(kind::Color /*kind*/, Vec4 a, Vec4 b, float share) {
    return with_w(lerp(a.xyz(), b.xyz(), share), lerp(a.w, b.w, share));
}

}  // namespace

Vertex mix(const Vertex& a, const Vertex& b, float share) {
    Vertex between{lerp(a.position, b.position, share)};
    for_each_attribute([&](auto row) { between.*row.member = mixed(row.kind, a.*row.member, b.*row.member, share); });
    return between;
}

Vertex mix(const std::array<Vertex, 3>& corners, DVec3 weights) {
    const double first_two = weights.x + weights.y;
    const Vertex on_edge = mix(corners[0], corners[1], first_two > 0 ? static_cast<float>(weights.y / first_two) : 0);
    return mix(on_edge, corners[2], static_cast<float>(weights.z));
}

}  // namespace leafbin
