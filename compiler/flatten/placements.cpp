#include "compiler/flatten/placements.h"

#include "compiler/core/parallel.h"
#include "runtime/level/vertex_format.h"

namespace leafbin {
namespace {

void place_vertices(const Placement& placement, std::span<Vertex> to) {
    const SourceMesh& mesh = *placement.mesh;
    const Affine for_normals = placement.transform.for_normals();
    const bool is_mirrored = placement.transform.determinant() < 0;
    const Vec4 tint = placement.color;
    for_each_index(to.size(), 16384, [&](std::uint32_t v) {
        Vertex& vertex = to[v];
        vertex.position = Vec3(placement.transform.point(DVec3(mesh.positions[v])));
        if (!mesh.normals.empty()) vertex.normal = Vec3(normalize(for_normals.direction(DVec3(mesh.normals[v]))));
        if (!mesh.tangents.empty()) {
            const Vec3 tangent(normalize(placement.transform.direction(DVec3(mesh.tangents[v].xyz()))));
            if (tangent != Vec3{})
                vertex.tangent = {tangent.x, tangent.y, tangent.z,
                                  (mesh.tangents[v].w < 0) != is_mirrored ? -1.0F : 1.0F};
        }
        if (!mesh.uv0.empty()) vertex.uv0 = mesh.uv0[v];
        if (!mesh.uv1.empty()) vertex.uv1 = mesh.uv1[v];
        const Vec4 own = mesh.colors.empty() ? Vec4{1, 1, 1, 1} : mesh.colors[v];
        vertex.color = {own.x * tint.x, own.y * tint.y, own.z * tint.z, own.w * tint.w};
    });
}

void place_triangles(const Placement& placement, std::uint32_t first_vertex, Triangle* to) {
    const bool is_mirrored = placement.transform.determinant() < 0;
    for (Triangle triangle : placement.mesh->triangles) {
        for (std::uint32_t& vertex : triangle.vertices) vertex += first_vertex;
        if (is_mirrored) std::swap(triangle.vertices[1], triangle.vertices[2]);
        triangle.material = (placement.material != none ? placement.material : triangle.material) * 2 +
                            (placement.collision_only ? 1 : 0);
        *to++ = triangle;
    }
}

}  // namespace

Soup place_meshes(std::span<const Placement> placements) {
    std::vector<Slice> vertices;
    std::vector<Slice> triangles;
    for (const Placement& placement : placements) {
        vertices.push_back({vertices.empty() ? 0 : vertices.back().end(), count_of(placement.mesh->positions)});
        triangles.push_back({triangles.empty() ? 0 : triangles.back().end(), count_of(placement.mesh->triangles)});
    }
    Soup soup;
    if (placements.empty()) return soup;
    // Room for repair to add to. Memory that is never touched costs nothing, where growing would copy everything.
    soup.vertices.reserve(vertices.back().end() + std::size_t{vertices.back().end()} / 2);
    soup.triangles.reserve(triangles.back().end() + std::size_t{triangles.back().end()} / 2);
    run_both([&] { soup.vertices.resize(vertices.back().end()); },
             [&] { soup.triangles.resize(triangles.back().end()); });
    for_each_index(placements.size(), 8, [&](std::uint32_t p) {
        place_vertices(placements[p], slice_of(soup.vertices, vertices[p]));
        place_triangles(placements[p], vertices[p].first, &soup.triangles[triangles[p].first]);
    });
    return soup;
}

std::uint32_t attributes_of(std::span<const Placement> placements) {
    std::uint32_t attributes = attribute::normal;
    for (const Placement& placement : placements) {
        const SourceMesh& mesh = *placement.mesh;
        if (!mesh.tangents.empty()) attributes |= attribute::tangent;
        if (!mesh.uv0.empty()) attributes |= attribute::uv0;
        if (!mesh.uv1.empty()) attributes |= attribute::uv1;
        if (!mesh.colors.empty() || placement.color != Vec4{1, 1, 1, 1}) attributes |= attribute::color;
    }
    return attributes;
}

}  // namespace leafbin
