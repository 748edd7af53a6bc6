// Indexed triangles, as the geometry stages hand them to each other.
//
// A *vertex* has a position and attributes. A *point* is a distinct position. Triangles that meet at a hard edge or a
// texture seam have different vertices there but the same points, so questions about what touches what go by points.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "compiler/support/corners.h"
#include "runtime/math/geometry.h"

namespace leafbin {

/// Where some triangles came from. When a triangle is split, its fragments keep its tag.
struct Tag {
    /// An index into LevelDraft::materials.
    std::uint32_t material = 0;
    /// An index into LevelDraft::objects, or `none` for triangles that the compiler invented.
    std::uint32_t object = none;
    /// True if the triangles answer queries and are never drawn.
    bool collision_only = false;
    /// True if their backs are drawn too.
    bool two_sided = false;
    /// If set, this replaces --crease-angle for the triangles' missing normals. It is in degrees.
    std::optional<float> crease_angle;
};

struct Triangle {
    /// Indices into Soup::vertices, anticlockwise when seen from the front.
    std::array<std::uint32_t, 3> vertices{};
    /// An index into Soup::tags.
    std::uint32_t tag = 0;
};

struct Soup {
    std::vector<Vertex> vertices;
    std::vector<Triangle> triangles;
    std::vector<Tag> tags;
    /// The distinct positions, and which of them each vertex is at. Both are empty until the soup has been snapped.
    std::vector<Vec3> points;
    std::vector<std::uint32_t> point_of;
    /// The points that are shared with an instance, or that an instance shares. Simplification must not move them.
    std::vector<std::uint32_t> seam_points;

    const Tag& tag_of(const Triangle& t) const { return tags[t.tag]; }
    std::uint32_t material_of(const Triangle& t) const { return tags[t.tag].material; }

    /// True if every vertex has its point. The functions below this one need that.
    bool is_snapped() const { return point_of.size() == vertices.size(); }

    std::array<std::uint32_t, 3> points_of(const Triangle& t) const {
        return {point_of[t.vertices[0]], point_of[t.vertices[1]], point_of[t.vertices[2]]};
    }

    Corners corners(const Triangle& t) const {
        return {points[point_of[t.vertices[0]]], points[point_of[t.vertices[1]]], points[point_of[t.vertices[2]]]};
    }

    /// Corner number 3t + k is corner k of triangle t. It also stands for the edge that leaves that corner.
    std::uint32_t vertex_at(std::uint32_t corner) const { return triangles[corner / 3].vertices[corner % 3]; }
    std::uint32_t point_at(std::uint32_t corner) const { return point_of[vertex_at(corner)]; }

    /// Adds a vertex with these attributes at an existing point, and returns its index.
    std::uint32_t add_vertex(Vertex vertex, std::uint32_t point) {
        assert(is_snapped() && point < points.size());
        vertex.position = points[point];
        vertices.push_back(vertex);
        point_of.push_back(point);
        return count_of(vertices) - 1;
    }

    /// Gives a corner a value for an attribute that its vertex lacked. If another corner has already given the vertex a
    /// different value, this corner gets a copy of it. Welding later merges copies that came out equal.
    template <class Value>
    void set_at_corner(std::uint32_t corner, Value Vertex::*attribute, Value value) {
        std::uint32_t& vertex = triangles[corner / 3].vertices[corner % 3];
        if (vertices[vertex].*attribute != Value{} && vertices[vertex].*attribute != value)
            vertex = add_vertex(vertices[vertex], point_of[vertex]);
        vertices[vertex].*attribute = value;
    }

    /// Adds a copy of another snapped soup, which shares no point with this one. Returns where its triangles went.
    Slice append(const Soup& other);
};

Box bounds_of(std::span<const Vertex> vertices);

}  // namespace leafbin
