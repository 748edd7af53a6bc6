// Repairs the T-junctions between nodes, where a door or a wall that is an entity stands at rest against something
// else. The surface stage repairs only those within the world and within each node.
#pragma once

#include "compiler/model/source_scene.h"

namespace leafbin {

struct PlacedMesh {
    SourceMesh mesh;
    std::uint32_t node = 0;
    /// The node's position in metres. The node is never rotated or scaled.
    DVec3 position;
};

/// Splits each edge at the vertices of other nodes that lie on it. The meshes may have only normals and uv0.
void split_edges_at_contacts(std::span<PlacedMesh> meshes, double tolerance);

}  // namespace leafbin
