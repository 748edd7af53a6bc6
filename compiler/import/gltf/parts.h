// The readers of each part of a glTF file.
#pragma once

#include "compiler/import/gltf/document.h"

namespace leafbin {

/// Reads each material when it is first used.
class GltfMaterials {
public:
    GltfMaterials(GltfDocument& document, Import& import) : document_(document), import_(import) {}

    /// A null index gives the default material.
    std::uint32_t material(const Json& index);

private:
    SourceMaterial read(const Json& from);
    void read_glossiness(const Json& glossy, SourceMaterial& source);
    void read_transmission(const Json& glass, SourceMaterial& source);
    TextureMap read_map(const Json& info);
    std::uint32_t read_image(const Json& index);
    std::uint32_t image(const Json& index);

    GltfDocument& document_;
    Import& import_;
    std::map<std::size_t, std::uint32_t> materials_;
    std::map<std::size_t, std::uint32_t> images_;
};

/// What moves a mesh's vertices from where the file stores them.
struct Deformation {
    /// The weight of each morph target.
    std::vector<float> morphs;
    /// For each joint of the skin, its transform in the scene times its inverse bind matrix. Empty if there is no skin.
    std::vector<Affine> joints;
};

/// The number of triangles that read_primitive() would make, estimated from the accessors' counts alone.
double estimate_triangles(const GltfDocument& document, const Json& primitive);
SourceMesh read_primitive(GltfDocument& document, Import& import, const Json& primitive, std::uint32_t material,
                          const Deformation& deformation);

/// Gives keys to the nodes that animations move. `node_of` has the model's node, or `none`, for each node of the file.
void read_animations(GltfDocument& document, Import& import, std::span<const std::uint32_t> node_of);

}  // namespace leafbin
