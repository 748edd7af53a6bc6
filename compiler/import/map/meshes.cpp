#include "compiler/import/map/meshes.h"

#include "compiler/import/map/merge.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

constexpr float patch_smoothing = 50;

// Polygons that can be merged, because they have one plane, material and placing of the texture.
struct Sheet {
    std::uint32_t material = 0;
    float smoothing = 0;
    DVec3 normal;
    /// These count repeats of the texture.
    std::array<TextureAxis, 2> axes;
    std::vector<const Polygon*> polygons;
    FlatMesh merged;
};

std::array<TextureAxis, 2> axes_in_repeats(const SolidFace& face) {
    if (!face.texture->is_drawn) return {};
    std::array<TextureAxis, 2> axes = face.source->axes;
    const Plane& plane = face.source->plane;
    for (std::size_t k = 0; k < 2; ++k) {
        const double size = face.source->counts_repeats ? 1
                            : k == 0                    ? face.texture->image.width
                                                        : face.texture->image.height;
        // Only the part of an axis that lies in the plane matters, so two that differ otherwise can still merge.
        const double across = dot(axes[k].axis, plane.normal);
        axes[k] = {(axes[k].axis - plane.normal * across) / size, (axes[k].offset + across * plane.offset) / size};
    }
    return axes;
}

std::array<double, 14> key_of(const Sheet& sheet, const Plane& plane, double tolerance) {
    const auto& [u, v] = sheet.axes;
    std::array<double, 14> key{static_cast<double>(sheet.material), sheet.smoothing, plane.offset / tolerance * 8,
                               u.offset * 1e5, v.offset * 1e5};
    for (std::size_t k = 0; k < 3; ++k)
        std::tie(key[5 + k], key[8 + k], key[11 + k]) =
            std::tuple(plane.normal[k] * 1e8, u.axis[k] * 1e9, v.axis[k] * 1e9);
    for (double& part : key) part = std::isnan(part) ? 0 : std::round(part);
    return key;
}

}  // namespace

SourceMesh& MapMeshes::mesh_for(float smoothing) {
    return meshes_.try_emplace(smoothing, SourceMesh{.crease_angle = smoothing}).first->second;
}

void MapMeshes::add_vertex(SourceMesh& mesh, DVec3 position, DVec3 uv) const {
    // Cutting leaves corners a hair off the editor's grid, and this puts them back.
    constexpr double grid = 1 << 20;
    for (std::size_t k = 0; k < 3; ++k) position[k] = std::round(position[k] * grid) / grid;
    mesh.positions.emplace_back(to_mesh_.point(position));
    mesh.column<&Vertex::uv0>().push_back({static_cast<float>(uv.x), static_cast<float>(uv.y)});
}

void MapMeshes::add_solids(std::span<const Solid> solids, double tolerance) {
    std::vector<Sheet> sheets;
    std::map<std::array<double, 14>, std::size_t> sheet_with_key;
    for (const Solid& solid : solids) {
        for (const SolidFace& face : solid.faces) {
            const bool is_solid = solid.is_solid && face.texture->is_solid;
            if (face.fragments.empty() || solid.contents > Contents::clip || (!is_solid && !face.texture->is_drawn))
                continue;
            const Sheet sheet{textures_.material_of(*face.texture, is_solid), solid.smoothing,
                              face.source->plane.normal, axes_in_repeats(face)};
            const auto [known, is_new] =
                sheet_with_key.try_emplace(key_of(sheet, face.source->plane, tolerance), sheets.size());
            if (is_new) sheets.push_back(sheet);
            for (const Polygon& fragment : face.fragments) sheets[known->second].polygons.push_back(&fragment);
        }
    }
    for_each_index(sheets.size(), 16, [&](std::uint32_t k) {
        sheets[k].merged = merge_polygons(sheets[k].polygons, sheets[k].normal, tolerance);
    });
    for (const Sheet& sheet : sheets) {
        SourceMesh& mesh = mesh_for(sheet.smoothing);
        const std::uint32_t first = count_of(mesh.positions);
        const auto& [u, v] = sheet.axes;
        for (const DVec3 point : sheet.merged.points)
            add_vertex(mesh, point, {dot(point, u.axis) + u.offset, dot(point, v.axis) + v.offset, 0});
        // A flat face that had no normal yet would bend those of the smooth faces beside it.
        const Vec3 normal(normalize(to_mesh_.direction(sheet.normal)));
        if (sheet.smoothing == 0) mesh.column<&Vertex::normal>().resize(mesh.positions.size(), normal);
        for (const auto& [a, b, c] : sheet.merged.triangles)
            mesh.triangles.push_back({{first + a, first + b, first + c}, sheet.material});
    }
}

void MapMeshes::add_patch(const MapPatch& grid, bool is_solid) {
    const MapTexture& texture = textures_.find(grid.texture);
    is_solid &= texture.is_solid;
    if (!texture.is_drawn && (!is_solid || texture.meaning > TextureMeaning::clip)) return;
    const std::uint32_t material = textures_.material_of(texture, is_solid);
    SourceMesh& mesh = mesh_for(patch_smoothing);
    const std::uint32_t first = count_of(mesh.positions);
    for (const PatchPoint& point : grid.points) add_vertex(mesh, point.position, point.uv);
    for (std::uint32_t column = 0; column + 1 < grid.width; ++column) {
        for (std::uint32_t row = 0; row + 1 < grid.height; ++row) {
            const std::uint32_t at = first + column * grid.height + row;
            const std::uint32_t next = at + grid.height;
            mesh.triangles.insert(mesh.triangles.end(),
                                  {{{at, next, next + 1}, material}, {{at, next + 1, at + 1}, material}});
        }
    }
}

std::vector<SourceMesh> MapMeshes::finish() {
    std::vector<SourceMesh> meshes;
    for (auto& entry : std::exchange(meshes_, {})) meshes.push_back(std::move(entry.second));
    return meshes;
}

}  // namespace leafbin
