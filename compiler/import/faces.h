// Triangulates faces with any number of corners, concave ones and ones with holes included.
#pragma once

#include "compiler/import/import.h"

namespace leafbin {

/// Adds a face of any shape to the mesh as triangles that keep all of its corners. Points and lines are counted
/// as dropped. The corners are indices of the mesh's positions.
void add_face(Import& import, SourceMesh& mesh, std::span<const std::uint32_t> corners, std::uint32_t material);

/// Cuts a face of at least three corners into triangles, and returns the places of their corners in the face.
std::vector<std::array<std::uint32_t, 3>> triangulate(std::span<const DVec3> corners);

/// Makes one ring of a face's outline, which is the first of the rings, and its holes. Rings list indices of positions.
std::vector<std::uint32_t> join_holes(std::span<const DVec3> positions, std::vector<std::vector<std::uint32_t>> rings);

}  // namespace leafbin
