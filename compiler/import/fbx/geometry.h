// The polygons of an FBX "Geometry" object, and the FBX layers that give their corners normals, colours and so on.
#pragma once

#include "compiler/import/fbx/document.h"

namespace leafbin {

struct FbxPolygon {
    /// Indices of the geometry's vertices.
    Slice corners;
    /// An index into the materials of whichever model places the geometry, or `none`.
    std::uint32_t material_slot = 0;
};

struct FbxGeometry {
    /// It has one vertex for each corner of each polygon, and no triangles, since their materials depend on the model.
    SourceMesh mesh;
    /// Those that the artist marked as holes are left out.
    std::vector<FbxPolygon> polygons;
    /// The names of the sets of texture coordinates, by which textures choose among them.
    std::vector<std::string_view> uv_sets;
};

/// Fails if the polygons are damaged. An FBX layer that does not fit them is dropped with a warning.
FbxGeometry read_fbx_geometry(Import& import, const FbxDocument& document, const FbxObject& geometry);

}  // namespace leafbin
