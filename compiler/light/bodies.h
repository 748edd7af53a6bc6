// The static triangles as the baker sees them: the merged ones, and those of each instance, in the level's space.
#pragma once

#include "compiler/model/draft.h"

namespace leafbin {

/// Triangles that are stored together: the merged ones, which are group 0, or those of one instanced mesh.
struct TriangleGroup {
    Slice triangles;
    float metres_per_unit = 1;
};

/// One placement of a group. Body 0 is the merged triangles, and body k + 1 is instance k.
struct Body {
    std::uint32_t group = 0;
    Affine transform;
    Affine for_normals;
    Vec4 color{1, 1, 1, 1};
    /// The most that it stretches a length.
    float scale = 1;

    Vec3 point(Vec3 own) const { return Vec3(transform.point(DVec3(own))); }
    Vec3 normal(Vec3 own) const { return Vec3(normalize(for_normals.direction(DVec3(own)))); }
    Corners corners(const Corners& own) const { return {point(own[0]), point(own[1]), point(own[2])}; }
};

struct Bodies {
    explicit Bodies(const LevelDraft& draft);

    std::vector<TriangleGroup> groups;
    std::vector<Body> all;
};

inline Vec3 face_normal(const Corners& corners) {
    return Vec3(normalize(doubled_normal(corners)));
}

/// The value of an attribute at the point of a triangle with these barycentric weights.
template <class Value>
Value interpolate_attribute(const Soup& soup, const Triangle& triangle, Vec3 weights, Value Vertex::*attribute) {
    const auto part = [&](float Value::*of) {
        const auto at = [&](std::size_t k) { return soup.vertices[triangle.vertices[k]].*attribute.*of * weights[k]; };
        return at(0) + at(1) + at(2);
    };
    if constexpr (std::is_same_v<Value, Vec2>) return {part(&Vec2::x), part(&Vec2::y)};
    if constexpr (std::is_same_v<Value, Vec3>) return {part(&Vec3::x), part(&Vec3::y), part(&Vec3::z)};
    if constexpr (std::is_same_v<Value, Vec4>) return {part(&Vec4::x), part(&Vec4::y), part(&Vec4::z), part(&Vec4::w)};
}

}  // namespace leafbin
