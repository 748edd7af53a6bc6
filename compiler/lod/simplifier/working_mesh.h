// What the simplifier takes and gives. This folder knows nothing of levels, trees or buffers.
#pragma once

#include <vector>

#include "runtime/level/attributes.h"
#include "runtime/math/geometry.h"

namespace leafbin {

struct WorkingVertex : Vertex {
    /// The caller's number for the vertex, or `none` for one that the simplifier made. Equal numbers mean equal
    /// vertices.
    std::uint32_t source = none;
    /// The caller's number for its position. Triangles are connected where these are equal.
    std::uint32_t point = 0;
};

struct WorkingTriangle {
    std::array<std::uint32_t, 3> vertices{};
    std::uint32_t material = 0;
    /// How far it is from a layer just above or below it, which it should not pass through.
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
