// Indexed triangles: what the geometry stages hand to each other.
#pragma once

#include <array>
#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

struct Triangle {
    std::array<std::uint32_t, 3> vertices{};
    std::uint32_t material = 0;
};

struct Soup {
    std::vector<Vertex> vertices;
    std::vector<Triangle> triangles;
    /// The distinct positions, and which of them each vertex is at. snap() fills both.
    std::vector<Vec3> points;
    std::vector<std::uint32_t> point_of;

    std::array<std::uint32_t, 3> points_of(const Triangle& t) const {
        return {point_of[t.vertices[0]], point_of[t.vertices[1]], point_of[t.vertices[2]]};
    }

    Corners corners(const Triangle& t) const {
        return {points[point_of[t.vertices[0]]], points[point_of[t.vertices[1]]], points[point_of[t.vertices[2]]]};
    }

    /// Corner 3t + k is corner k of triangle t, and stands for the edge that leaves it.
    std::uint32_t point_at(std::uint32_t corner) const { return point_of[triangles[corner / 3].vertices[corner % 3]]; }

    std::uint32_t add_vertex(Vertex vertex, std::uint32_t point) {
        vertex.position = points[point];
        vertices.push_back(vertex);
        point_of.push_back(point);
        return count_of(vertices) - 1;
    }

    /// Adds another snapped soup, sharing no point with it. Returns where its triangles went.
    Slice append(const Soup& other);
};

constexpr std::uint32_t next_corner(std::uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

/// Every attribute, `share` of the way from a to b.
Vertex mix(const Vertex& a, const Vertex& b, float share);
Vertex mix(const std::array<Vertex, 3>& corners, DVec3 weights);

}  // namespace leafbin
