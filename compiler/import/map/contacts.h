// The surface stage repairs T-junctions within the world and within each node. This closes those between them, where a
// door or a wall that is an entity stands at rest.
#pragma once

#include "compiler/model/source_scene.h"

namespace leafbin {

struct PlacedMesh {
    SourceMesh mesh;
    std::uint32_t node = 0;
    /// Where the node is, in metres. It is not turned.
    DVec3 position;
};

/// Splits each edge at the vertices of other nodes that lie on it. The meshes may have only normals and uv0.
void split_edges_at_contacts(std::span<PlacedMesh> meshes, double tolerance);

}  // namespace leafbin
