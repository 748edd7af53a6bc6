// Scenes made in memory, for tests and benchmarks.
#pragma once

#include "leafbin/compiler.h"
#include "tests/support/random.h"

namespace leafbin::test {

using Meshes = std::vector<InputMesh>;

Material paint(std::string name, Vec4 color = {1, 1, 1, 1});
void add_triangle(InputMesh& mesh, Vec3 a, Vec3 b, Vec3 c);
/// `right` and `up` reach from the centre to the edges. It faces their cross product.
void add_quad(InputMesh& mesh, Vec3 center, Vec3 right, Vec3 up);
void add_box(InputMesh& mesh, const Box& box);
InputMesh quad(Vec3 center, Vec3 right, Vec3 up, Material material = paint("wall"));

/// Rolling hills of 2 * cells * cells triangles, with texture coordinates.
InputMesh terrain(std::uint32_t cells, float size, float height);
/// A closed, bumpy ball of 12 * cells * cells triangles that face inwards, in two materials.
Meshes cave(std::uint32_t cells, float radius);
/// A closed, tilted room 20 m across, its walls cut into mismatched panels.
Meshes cracked_room(std::uint32_t seed, std::uint32_t panels, float offset = 0);
/// A square of 8 m rooms with doorways, crates and balls, starting at the origin.
Meshes rooms(std::uint32_t side);
/// Triangles of all sizes in three materials, some sharing edges.
Meshes random_soup(std::uint32_t seed, std::uint32_t triangles);

}  // namespace leafbin::test
