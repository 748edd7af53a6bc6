#include "compiler/flatten/placements.h"

#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

void place_vertices(const Placement& placement, std::span<Vertex> to) {
    const SourceMesh& mesh = *placement.mesh;
    const AttributeTransform transform(placement.transform, placement.color);
    const Vertex plain = transform(Vertex{});
    for_each_index(to.size(), 16384, [&](std::uint32_t v) {
        Vertex& vertex = to[v];
        vertex.position = Vec3(placement.transform.point(DVec3(mesh.positions[v])));
        for_each_attribute([&]<class Row>(Row /*row*/) {
            const auto& values = mesh.column<Row::member>();
            assert(values.empty() || values.size() == mesh.positions.size());
            vertex.*Row::member = values.empty() ? plain.*Row::member : transform(Row::kind, values[v]);
        });
    });
}

// The placement's tags start at `first_tag`, and are in the order of its mesh's materials.
void place_triangles(const Placement& placement, std::uint32_t first_vertex, std::uint32_t first_tag, Triangle* to) {
    const std::vector<std::uint32_t>& materials = placement.mesh->materials;
    const bool is_mirrored = placement.transform.determinant() < 0;
    for (const SourceTriangle& source : placement.mesh->triangles) {
        const auto slot = std::ranges::lower_bound(materials, source.material) - materials.begin();
        assert(slot < std::ssize(materials) && materials[slot] == source.material &&
               "the mesh lists all of its materials");
        Triangle triangle{source.vertices, first_tag + static_cast<std::uint32_t>(slot)};
        for (std::uint32_t& vertex : triangle.vertices) vertex += first_vertex;
        if (is_mirrored) std::swap(triangle.vertices[1], triangle.vertices[2]);
        *to++ = triangle;
    }
}

}  // namespace

Soup place_meshes(std::span<const Placement> placements) {
    std::vector<Slice> vertices;
    std::vector<Slice> triangles;
    std::vector<std::uint32_t> first_tags;
    Soup soup;
    for (const Placement& placement : placements) {
        first_tags.push_back(count_of(soup.tags));
        for (const std::uint32_t own : placement.mesh->materials) {
            soup.tags.push_back({.material = placement.material != none ? placement.material : own,
                                 .object = placement.object,
                                 .collision_only = placement.collision_only,
                                 .crease_angle = placement.mesh->crease_angle});
        }
        vertices.push_back({vertices.empty() ? 0 : vertices.back().end(), count_of(placement.mesh->positions)});
        triangles.push_back({triangles.empty() ? 0 : triangles.back().end(), count_of(placement.mesh->triangles)});
    }
    if (placements.empty()) return soup;
    // Leave room for what repair will add. Memory that is never touched costs nothing, but growing later would copy
    // everything.
    soup.vertices.reserve(vertices.back().end() + std::size_t{vertices.back().end()} / 2);
    soup.triangles.reserve(triangles.back().end() + std::size_t{triangles.back().end()} / 2);
    run_both([&] { soup.vertices.resize(vertices.back().end()); },
             [&] { soup.triangles.resize(triangles.back().end()); });
    for_each_index(placements.size(), 8, [&](std::uint32_t p) {
        place_vertices(placements[p], slice_of(soup.vertices, vertices[p]));
        place_triangles(placements[p], vertices[p].first, first_tags[p], soup.triangles.data() + triangles[p].first);
    });
    return soup;
}

AttributeSet attributes_of(std::span<const Placement> placements) {
    // Normals are always stored, because the surface stage makes those that are missing.
    AttributeSet attributes = attribute_bit<&Vertex::normal>;
    for (const Placement& placement : placements) {
        for_each_attribute([&]<class Row>(Row row) {
            if (!placement.mesh->column<Row::member>().empty()) attributes |= bit_of(row);
        });
        if (placement.color != Vec4{1, 1, 1, 1}) attributes |= attribute_bit<&Vertex::color>;
    }
    return attributes;
}

}  // namespace leafbin
