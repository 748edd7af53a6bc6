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
    std::vector<Affine> joints;
};

SourceMesh read_primitive(GltfDocument& document, Import& import, const Json& primitive, std::uint32_t material,
                          const Deformation& deformation);

/// Makes the nodes that animations move keyframed. `node_of` gives the model's node for each of the file's.
void read_animations(GltfDocument& document, Import& import, std::span<const std::uint32_t> node_of);

}  // namespace leafbin
