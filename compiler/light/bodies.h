// The static triangles as the baker sees them. A *body* is a set of triangles with a transform into the level's space:
// either one instance, or all the merged triangles. Each body gets texels of its own.
#pragma once

#include "compiler/model/draft.h"

namespace leafbin {

/// Triangles that are stored together: the merged ones, which are group 0, or those of one instanced mesh.
struct TriangleGroup {
    /// A slice of the soup's triangles.
    Slice triangles;
    /// The largest scale of any body that places the group.
    float metres_per_unit = 1;
};

/// One placement of a group. Body 0 is the merged triangles, and body k + 1 is instance k.
struct Body {
    /// An index into Bodies::groups.
    std::uint32_t group = 0;
    Affine transform;
    Affine for_normals;
    /// Multiplies the base colour of the materials.
    Vec4 color{1, 1, 1, 1};
    /// The length of the longest axis of the transform.
    float scale = 1;

    // These go from the group's own space to the level's.
    Vec3 point(Vec3 own) const { return Vec3(transform.point(DVec3(own))); }
    Vec3 normal(Vec3 own) const { return Vec3(normalize(for_normals.direction(DVec3(own)))); }
    Corners corners(const Corners& own) const { return {point(own[0]), point(own[1]), point(own[2])}; }
};

struct Bodies {
    /// The draft must have a tree.
    explicit Bodies(const LevelDraft& draft);

    std::vector<TriangleGroup> groups;
    std::vector<Body> all;
};

/// The unit normal of a triangle's front, or zero if it has no area.
inline Vec3 face_normal(const Corners& corners) {
    return Vec3(normalize(doubled_normal(corners)));
}

/// The value of an attribute at the point of a triangle with these barycentric weights.
template <class Value>
Value interpolate_attribute(const Soup& soup, const Triangle& triangle, Vec3 weights, Value Vertex::*attribute) {
    const auto component = [&](float Value::*of) {
        const auto at = [&](std::size_t k) { return soup.vertices[triangle.vertices[k]].*attribute.*of * weights[k]; };
        return at(0) + at(1) + at(2);
    };
    if constexpr (std::is_same_v<Value, Vec2>) return {component(&Vec2::x), component(&Vec2::y)};
    if constexpr (std::is_same_v<Value, Vec3>) return {component(&Vec3::x), component(&Vec3::y), component(&Vec3::z)};
    if constexpr (std::is_same_v<Value, Vec4>)
        return {component(&Vec4::x), component(&Vec4::y), component(&Vec4::z), component(&Vec4::w)};
}

}  // namespace leafbin
