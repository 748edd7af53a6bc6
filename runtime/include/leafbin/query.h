// Questions about a level's static triangles, including those of instances and the collision-only ones. Positions and
// distances are in metres, in the level's coordinates. Any number of threads may ask at once. No query can fail: one
// with numbers that are not finite finds nothing.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "leafbin/level.h"

namespace leafbin {

/// The points origin + direction * t, for t from 0 to max_t. The direction need not be a unit vector.
struct Ray {
    Vec3 origin;
    Vec3 direction;
    float max_t = infinity;
};

/// The ray on which t runs from 0 at `from` to 1 at `to`.
constexpr Ray segment(Vec3 from, Vec3 to) {
    return {from, to - from, 1};
}

struct Hit {
    float t = 0;
    Vec3 position;  ///< On the surface.
    Vec3 normal;    ///< Of unit length, pointing back at the ray or sphere.
    bool front_face = true;
    std::uint32_t material = 0;
    std::uint32_t leaf = 0;
    /// A batch of just the triangle, for Level::triangle() and SourceObjects::object_of().
    Batch triangle;
    /// The entry of Level::instances() that places it, or `none`.
    std::uint32_t instance = none;
};

struct FoundTriangle {
    std::array<Vec3, 3> corners;
    std::uint32_t material = 0;
    std::uint32_t leaf = 0;
    /// These two are as in a Hit.
    Batch triangle;
    std::uint32_t instance = none;
};

/// The first triangle along the ray, if any. Rays hit both faces of a triangle, and never pass between triangles that
/// share an edge. It does not allocate.
std::optional<Hit> nearest_hit(const Level& level, const Ray& ray);
/// Any triangle along the ray, and not always the nearest. It is the quicker test for line of sight.
std::optional<Hit> any_hit(const Level& level, const Ray& ray);
/// The first contact of a sphere whose centre follows the ray. A surface that the sphere already touches, or is a
/// little inside, stops it at t = 0 unless it is moving along or away from that surface. A sphere that slides is not
/// caught by the edges between the triangles of a flat or convex surface.
std::optional<Hit> sweep_sphere(const Level& level, const Ray& ray, float radius);

/// These find the leaves whose boxes touch the shape, in ascending order. They replace the contents of `found`, so that
/// you can reuse its memory.
void find_leaves(const Level& level, Vec3 point, std::vector<std::uint32_t>& found);
void find_leaves(const Level& level, const Box& box, std::vector<std::uint32_t>& found);
void find_leaves(const Level& level, const Sphere& sphere, std::vector<std::uint32_t>& found);
/// These find exactly the triangles that touch the shape, and replace the contents of `found` too.
void find_triangles(const Level& level, const Box& box, std::vector<FoundTriangle>& found);
void find_triangles(const Level& level, const Sphere& sphere, std::vector<FoundTriangle>& found);

}  // namespace leafbin
