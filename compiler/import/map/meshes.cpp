// Groups the fragments of brush faces by plane and appearance, merges each group, and adds its triangles to a mesh.
#include "compiler/import/map/meshes.h"

#include <utility>

#include "compiler/import/map/merge.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// Degrees. The triangles of patches are shaded smoothly where their normals differ by up to this angle.
constexpr float patch_smoothing = 50;
constexpr std::size_t groups_per_task = 16;

// Polygons that can be merged, because they have one plane, material and placing of the texture.
struct FaceGroup {
    std::uint32_t material = 0;
    float smoothing = 0;
    DVec3 normal;
    /// The texture's axes, in repeats of the texture and not in pixels.
    std::array<TextureAxis, 2> axes;
    std::vector<const Polygon*> polygons;
    FlatMesh merged;
};

std::array<TextureAxis, 2> axes_in_repeats(const SolidFace& face) {
    if (!face.texture->is_drawn) return {};
    std::array<TextureAxis, 2> axes = face.source->axes;
    const Plane& plane = face.source->plane;
    const std::array pixels{face.texture->image.width, face.texture->image.height};
    for (std::size_t k = 0; k < 2; ++k) {
        const double size = face.source->counts_repeats ? 1 : pixels[k];
        // Only the part of an axis that lies in the plane matters, so two that differ otherwise can still merge.
        const double across = dot(axes[k].axis, plane.normal);
        axes[k] = {(axes[k].axis - plane.normal * across) / size, (axes[k].offset + across * plane.offset) / size};
    }
    return axes;
}

// Faces with equal keys are in one group. Each number is rounded to a grid that is too fine for a difference to show.
using FaceGroupKey = std::array<double, 14>;

FaceGroupKey key_of(const FaceGroup& group, const Plane& plane, double tolerance) {
    constexpr double steps_per_tolerance = 8;
    constexpr double steps_per_repeat = 1e5;
    // Normals and texture axes are multiplied by coordinates, so they need finer grids than the offsets do.
    constexpr double normal_steps = 1e8;
    constexpr double axis_steps = 1e9;
    const auto& [u, v] = group.axes;
    FaceGroupKey key{static_cast<double>(group.material), group.smoothing,
                     plane.offset / tolerance * steps_per_tolerance, u.offset * steps_per_repeat,
                     v.offset * steps_per_repeat};
    for (std::size_t k = 0; k < 3; ++k) {
        key[5 + k] = plane.normal[k] * normal_steps;
        key[8 + k] = u.axis[k] * axis_steps;
        key[11 + k] = v.axis[k] * axis_steps;
    }
    // NaN would break the ordering of the keys.
    for (double& number : key) number = std::isnan(number) ? 0 : std::round(number);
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
    std::vector<FaceGroup> groups;
    std::map<FaceGroupKey, std::size_t> group_with_key;
    for (const Solid& solid : solids) {
        for (const SolidFace& face : solid.faces) {
            const bool is_solid = solid.is_solid && face.texture->is_solid;
            if (face.fragments.empty() || solid.contents > Contents::clip || (!is_solid && !face.texture->is_drawn))
                continue;
            const FaceGroup group{.material = textures_.material_of(*face.texture, is_solid),
                                  .smoothing = solid.smoothing,
                                  .normal = face.source->plane.normal,
                                  .axes = axes_in_repeats(face)};
            const auto [known, is_new] =
                group_with_key.try_emplace(key_of(group, face.source->plane, tolerance), groups.size());
            if (is_new) groups.push_back(group);
            for (const Polygon& fragment : face.fragments) groups[known->second].polygons.push_back(&fragment);
        }
    }
    for_each_index(groups.size(), groups_per_task, [&](std::uint32_t k) {
        groups[k].merged = merge_polygons(groups[k].polygons, groups[k].normal, tolerance);
    });
    for (const FaceGroup& group : groups) {
        SourceMesh& mesh = mesh_for(group.smoothing);
        const std::uint32_t first = count_of(mesh.positions);
        const auto& [u, v] = group.axes;
        for (const DVec3 point : group.merged.points)
            add_vertex(mesh, point, {dot(point, u.axis) + u.offset, dot(point, v.axis) + v.offset, 0});
        // A flat face that had no normal yet would bend those of the smooth faces beside it.
        const Vec3 normal(normalize(to_mesh_.direction(group.normal)));
        if (group.smoothing == 0) mesh.column<&Vertex::normal>().resize(mesh.positions.size(), normal);
        for (const auto& [a, b, c] : group.merged.triangles)
            mesh.triangles.push_back({{first + a, first + b, first + c}, group.material});
    }
}

void MapMeshes::add_patch(const MapPatch& grid, bool is_solid) {
    assert(grid.points.size() == std::size_t{grid.width} * grid.height);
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
