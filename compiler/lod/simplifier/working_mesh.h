// The mesh that the simplifier takes and returns. This folder knows nothing of levels, trees or buffers.
//
// A *point* is a distinct position. Triangles that meet at a hard edge or a texture seam have different vertices there,
// but the same points.
#pragma once

#include <vector>

#include "runtime/level/attributes.h"
#include "runtime/math/geometry.h"

namespace leafbin {

struct WorkingVertex : Vertex {
    /// The caller's number for the vertex, or `none` if the simplifier made or moved it. Vertices with the same number
    /// are equal.
    std::uint32_t source = none;
    /// The caller's number for the vertex's point. Triangles are connected where these numbers are equal.
    std::uint32_t point = 0;
};

struct WorkingTriangle {
    /// Indices into WorkingMesh::vertices. The three vertices must be at three different points.
    std::array<std::uint32_t, 3> vertices{};
    std::uint32_t material = 0;
    /// The distance to a layer just above or below the triangle, through which it should not pass. It is in the units
    /// of the positions, and is infinite if there is no such layer.
    float clearance = infinity;
};

struct WorkingMesh {
    std::vector<WorkingVertex> vertices;
    std::vector<WorkingTriangle> triangles;

    void append(const WorkingMesh& other) {
        for (WorkingTriangle triangle : other.triangles) {
            for (std::uint32_t& vertex : triangle.vertices) vertex += count_of(vertices);
            triangles.push_back(triangle);
        }
        vertices.insert(vertices.end(), other.vertices.begin(), other.vertices.end());
    }
};

}  // namespace leafbin
