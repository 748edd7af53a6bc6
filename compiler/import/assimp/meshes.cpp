// Converts the vertices of a mesh that Assimp has loaded.
#include "compiler/import/assimp/meshes.h"

namespace leafbin {

SourceMesh vertices_of(const aiMesh& from, Exporter exporter, Import& import) {
    SourceMesh mesh;
    const unsigned count = from.mNumVertices;
    std::vector<Vec3>& normals = mesh.column<&Vertex::normal>();
    for (const aiVector3D& position : items(from.mVertices, count)) mesh.positions.push_back(to_vec3(position));
    // Assimp marks a normal that it lacks with NaN.
    for (const aiVector3D& normal : items(from.mNormals, count))
        normals.push_back(is_finite(to_vec3(normal)) ? to_vec3(normal) : Vec3{});
    for (const aiVector3D& uv : items(from.mTextureCoords[0], count))
        mesh.column<&Vertex::uv0>().push_back({uv.x, 1 - uv.y});
    for (const aiVector3D& uv : items(from.mTextureCoords[1], count))
        mesh.column<&Vertex::uv1>().push_back({uv.x, 1 - uv.y});
    for (const aiColor4D& color : items(from.mColors[0], count))
        mesh.column<&Vertex::color>().push_back(linear_vertex_color({color.r, color.g, color.b, color.a}, exporter));
    for (unsigned v = 0; from.HasTangentsAndBitangents() && v < normals.size(); ++v) {
        const Vec3 tangent = to_vec3(from.mTangents[v]);
        const bool is_mirrored = dot(cross(normals[v], tangent), to_vec3(from.mBitangents[v])) < 0;
        mesh.column<&Vertex::tangent>().push_back(with_w(tangent, is_mirrored ? -1 : 1));
    }
    import.drop("sets of vertex colours after the first", std::max(from.GetNumColorChannels(), 1U) - 1);
    import.drop("sets of texture coordinates after the second", std::max(from.GetNumUVChannels(), 2U) - 2);
    if (from.mNumBones > 0) import.drop("skins, whose meshes keep their rest pose");
    import.drop("morph targets", from.mNumAnimMeshes);
    return mesh;
}

}  // namespace leafbin
