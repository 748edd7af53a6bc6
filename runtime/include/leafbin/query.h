// Questions about the triangles of a level or a whole scene. Positions and distances are in metres, in the coordinates
// of what is asked. Any number of threads may ask at once. No query can fail: one with numbers that are not finite
// finds nothing.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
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

/// The points within `radius` of the line between two ends.
struct Capsule {
    Vec3 from;
    Vec3 to;
    float radius = 0;
};

/// Where a ray or a shape meets a triangle.
struct Hit {
    float t = 0;             ///< How far along the ray, in lengths of its direction.
    Vec3 position;           ///< On the surface.
    Vec3 normal;             ///< Of unit length, pointing back at the ray or shape.
    bool front_face = true;  ///< False if the ray or shape came from behind the triangle.
    /// An index into Level::materials().
    std::uint32_t material = 0;
    /// The leaf that holds the triangle or its instance. It is `none` for a node's mesh.
    std::uint32_t leaf = 0;
    /// A batch of just the triangle, for Level::triangle() and SourceObjects::object_of().
    Batch triangle;
    /// The entry of Level::instances() that places the triangle, or `none`.
    std::uint32_t instance = none;
    /// The level that `material`, `leaf`, `triangle` and `instance` refer to. It lasts as long as the Level that you
    /// asked, or as `node` does.
    const Level* level = nullptr;
    /// The scene node that was hit, or a null id if you asked a Level. For a mesh that moves, it is the mesh node. For
    /// a level's static triangles and instances, it is a child that the scene makes under each open level node, so
    /// Scene::parent() gives the level node.
    NodeId node;
};

/// A triangle that a query has found. Every field but `corners` means what it does in a Hit.
struct FoundTriangle {
    /// Where the triangle is in the coordinates of what was asked, anticlockwise when seen from its front.
    std::array<Vec3, 3> corners;
    std::uint32_t material = 0;
    std::uint32_t leaf = 0;
    Batch triangle;
    std::uint32_t instance = none;
    const Level* level = nullptr;
    NodeId node;
};

/// Which triangles a query sees. It is asked only about those that the query would otherwise report.
struct QueryFilter {
    /// Sees the materials that are drawn, which are those without Material::collision_only.
    bool drawn = true;
    /// Sees the materials with Material::collision_only.
    bool collision_only = true;
    /// Sees the materials without Material::is_solid, such as water.
    bool non_solid = false;
    /// Lets rays, but not shapes, through the holes of a masked material.
    bool through_cut_outs = false;
    /// Return false to pass through a triangle, as by its material, object or node.
    std::function<bool(const FoundTriangle&)> accept;
};

class Scene;
struct TargetKind;

/// What a query looks at. Pass a level or a scene wherever one is wanted.
class QueryTarget {
public:
    /// The level's static tree, with its instances, and not the meshes of its nodes.
    QueryTarget(const Level& level);
    /// The scene's open levels and mesh nodes, where they were at its last update(), without hidden instances. A switch
    /// counts by the child that it shows, and a `lod` node by its first. This needs leafbin::scene.
    QueryTarget(const Scene& scene);

    /// The Level or the Scene. This field is for Leafbin's own libraries.
    const void* object;
    /// How to search `object`. This field is for Leafbin's own libraries too.
    const TargetKind* kind;
};

/// The first triangle along the ray, if any. Rays hit both faces of a triangle, and never pass between triangles that
/// share an edge. No query allocates, except that the first to come near a large mesh of a scene's node builds
/// boxes around its triangles, which the level keeps.
std::optional<Hit> nearest_hit(QueryTarget target, const Ray& ray, const QueryFilter& filter = {});
/// Any triangle along the ray, and not always the nearest. It is the quicker test for line of sight.
std::optional<Hit> any_hit(QueryTarget target, const Ray& ray, const QueryFilter& filter = {});

/// The first contact of a sphere whose centre follows the ray, at any speed. A surface that the sphere already touches,
/// or is a little inside, stops it at t = 0 unless it is moving along or away from that surface. A sphere that slides
/// is not caught by the edges between the triangles of a flat or convex surface.
std::optional<Hit> sweep_sphere(QueryTarget target, const Ray& ray, float radius, const QueryFilter& filter = {});
/// These sweep a capsule or a box as sweep_sphere() does a sphere. The shape is given relative to the point that
/// follows the ray, and does not turn.
std::optional<Hit> sweep_capsule(QueryTarget target, const Ray& ray, const Capsule& capsule,
                                 const QueryFilter& filter = {});
std::optional<Hit> sweep_box(QueryTarget target, const Ray& ray, const Box& box, const QueryFilter& filter = {});

/// The nearest point of any triangle within `reach`. The hit's t is its distance.
std::optional<Hit> nearest_point(QueryTarget target, Vec3 point, float reach = infinity,
                                 const QueryFilter& filter = {});

/// These find exactly the triangles that touch the shape. They replace the contents of `found`, so that you can reuse
/// its memory.
void find_triangles(QueryTarget target, const Box& box, std::vector<FoundTriangle>& found,
                    const QueryFilter& filter = {});
void find_triangles(QueryTarget target, const Sphere& sphere, std::vector<FoundTriangle>& found,
                    const QueryFilter& filter = {});
void find_triangles(QueryTarget target, const Capsule& capsule, std::vector<FoundTriangle>& found,
                    const QueryFilter& filter = {});

/// The surface at a hit on this target: its texture coordinates and colour, and its shading normal and tangent, which
/// are those of the triangle's front. Call it before a scene's next update().
Vertex surface_at(QueryTarget target, const Hit& hit);

/// These find the leaves whose boxes touch the shape, in ascending order, and replace the contents of `found`.
void find_leaves(const Level& level, Vec3 point, std::vector<std::uint32_t>& found);
void find_leaves(const Level& level, const Box& box, std::vector<std::uint32_t>& found);
void find_leaves(const Level& level, const Sphere& sphere, std::vector<std::uint32_t>& found);

/// These overloads are for an argument that converts to a Level, and so not directly to a QueryTarget. They use the
/// default filter.
std::optional<Hit> nearest_hit(const Level& level, const Ray& ray);
std::optional<Hit> any_hit(const Level& level, const Ray& ray);
std::optional<Hit> sweep_sphere(const Level& level, const Ray& ray, float radius);
void find_triangles(const Level& level, const Box& box, std::vector<FoundTriangle>& found);
void find_triangles(const Level& level, const Sphere& sphere, std::vector<FoundTriangle>& found);

}  // namespace leafbin
