#include "compiler/core/soup.h"

namespace leafbin {

Slice Soup::append(const Soup& other) {
    const Slice added{count_of(triangles), count_of(other.triangles)};
    for (Triangle triangle : other.triangles) {
        for (std::uint32_t& vertex : triangle.vertices) vertex += count_of(vertices);
        triangles.push_back(triangle);
    }
    for (const std::uint32_t point : other.point_of) point_of.push_back(point + count_of(points));
    vertices.insert(vertices.end(), other.vertices.begin(), other.vertices.end());
    points.insert(points.end(), other.points.begin(), other.points.end());
    return added;
}

Vertex mix(const Vertex& a, const Vertex& b, float share) {
    const auto one = [&](float from, float to) { return from + (to - from) * share; };
    const auto two = [&](Vec2 from, Vec2 to) { return Vec2{one(from.x, to.x), one(from.y, to.y)}; };
    const auto three = [&](Vec3 from, Vec3 to) { return from + (to - from) * share; };
    const Vec3 tangent = normalize(three(a.tangent.xyz(), b.tangent.xyz()));
    const Vec3 color = three(a.color.xyz(), b.color.xyz());
    return {.position = three(a.position, b.position),
            .normal = normalize(three(a.normal, b.normal)),
            .tangent = {tangent.x, tangent.y, tangent.z, share < 0.5F ? a.tangent.w : b.tangent.w},
            .uv0 = two(a.uv0, b.uv0),
            .uv1 = two(a.uv1, b.uv1),
            .color = {color.x, color.y, color.z, one(a.color.w, b.color.w)}};
}

Vertex mix(const std::array<Vertex, 3>& corners, DVec3 weights) {
    const double first_two = weights.x + weights.y;
    const Vertex on_edge = mix(corners[0], corners[1], first_two > 0 ? static_cast<float>(weights.y / first_two) : 0);
    return mix(on_edge, corners[2], static_cast<float>(weights.z));
}

}  // namespace leafbin
