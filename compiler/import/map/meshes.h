// Makes meshes of what is left of a map's brushes, and of its patches.
#pragma once

#include "compiler/import/map/solids.h"

namespace leafbin {

class MapMeshes {
public:
    /// `to_mesh` leads from the map's space to that of the meshes.
    MapMeshes(MapTextures& textures, const Affine& to_mesh) : textures_(textures), to_mesh_(to_mesh) {}

    void add_solids(std::span<const Solid> solids, double tolerance);
    /// `grid` is one of the results of tessellate().
    void add_patch(const MapPatch& grid, bool is_solid);
    std::vector<SourceMesh> finish();

private:
    SourceMesh& mesh_for(float smoothing);
    void add_vertex(SourceMesh& mesh, DVec3 position, DVec3 uv) const;

    MapTextures& textures_;
    Affine to_mesh_;
    /// One mesh for each smoothing angle, in degrees.
    std::map<float, SourceMesh> meshes_;
};

}  // namespace leafbin
