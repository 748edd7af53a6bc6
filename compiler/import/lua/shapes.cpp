// Makes the box, the quad and the UV sphere of scripts, with normals and texture coordinates.
#include "compiler/import/lua/shapes.h"

#include "compiler/support/angles.h"

namespace leafbin {
namespace {

// `right` and `up` reach from the centre to the edges.
void add_rectangle(SourceMesh& mesh, Vec3 center, Vec3 right, Vec3 up, float tile, std::uint32_t material) {
    const std::uint32_t first = count_of(mesh.positions);
    const Vec2 repeats = tile > 0 ? Vec2{2 * length(right) / tile, 2 * length(up) / tile} : Vec2{1, 1};
    for (const Vec2 corner : {Vec2{0, 0}, Vec2{1, 0}, Vec2{1, 1}, Vec2{0, 1}}) {
        mesh.positions.push_back(center + right * (corner.x * 2 - 1) + up * (corner.y * 2 - 1));
        mesh.column<&Vertex::normal>().push_back(normalize(cross(right, up)));
        mesh.column<&Vertex::uv0>().push_back({corner.x * repeats.x, 1 - corner.y * repeats.y});
    }
    mesh.triangles.push_back({{first, first + 1, first + 2}, material});
    mesh.triangles.push_back({{first, first + 2, first + 3}, material});
}

}  // namespace

SourceMesh make_box(Vec3 size, float tile, std::uint32_t material) {
    SourceMesh mesh;
    const Vec3 x{size.x / 2, 0, 0};
    const Vec3 y{0, size.y / 2, 0};
    const Vec3 z{0, 0, size.z / 2};
    for (const float side : {1.0F, -1.0F}) {
        add_rectangle(mesh, z * side, x * side, y, tile, material);
        add_rectangle(mesh, x * side, -z * side, y, tile, material);
        add_rectangle(mesh, y * side, x, -z * side, tile, material);
    }
    return mesh;
}

SourceMesh make_quad(Vec2 size, float tile, std::uint32_t material) {
    SourceMesh mesh;
    add_rectangle(mesh, {}, {size.x / 2, 0, 0}, {0, size.y / 2, 0}, tile, material);
    return mesh;
}

SourceMesh make_sphere(float radius, std::uint32_t segments, std::uint32_t material) {
    SourceMesh mesh;
    assert(segments >= 3);
    const std::uint32_t rings = (segments + 1) / 2;
    for (std::uint32_t ring = 0; ring <= rings; ++ring) {
        for (std::uint32_t segment = 0; segment <= segments; ++segment) {
            const double down = 180.0 * ring / rings;
            const double around = 360.0 * segment / segments;
            const Vec3 normal(DVec3{sin_degrees(down) * sin_degrees(around), cos_degrees(down),
                                    sin_degrees(down) * cos_degrees(around)});
            const std::uint32_t here = count_of(mesh.positions);
            mesh.positions.push_back(normal * radius);
            mesh.column<&Vertex::normal>().push_back(normal);
            mesh.column<&Vertex::uv0>().push_back({static_cast<float>(around / 360), static_cast<float>(down / 180)});
            if (ring == 0 || segment == 0) continue;
            const std::uint32_t above = here - segments - 1;
            // At each pole, one triangle of the pair would have no area.
            if (ring > 1) mesh.triangles.push_back({{above - 1, here, above}, material});
            if (ring < rings) mesh.triangles.push_back({{above - 1, here - 1, here}, material});
        }
    }
    return mesh;
}

}  // namespace leafbin
