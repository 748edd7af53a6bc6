#include "compiler/import/gltf/draco.h"

#include <draco/compression/decode.h>

#include "compiler/support/failure.h"

namespace leafbin {

DracoMesh::DracoMesh(std::span<const std::byte> encoded) {
    draco::DecoderBuffer buffer;
    buffer.Init(reinterpret_cast<const char*>(encoded.data()), encoded.size());
    auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
    if (!decoded.ok()) fail("a Draco-compressed mesh does not decode: {}", decoded.status().error_msg_string());
    mesh_ = std::move(decoded).value();
}

std::vector<std::uint32_t> DracoMesh::indices() const {
    std::vector<std::uint32_t> indices;
    for (draco::FaceIndex face(0); face < mesh_->num_faces(); ++face) {
        for (const draco::PointIndex& point : mesh_->face(face)) indices.push_back(point.value());
    }
    return indices;
}

std::size_t DracoMesh::read(std::size_t attribute_id, bool is_normalized, std::vector<float>& values) const {
    const draco::PointAttribute* attribute = mesh_->GetAttributeByUniqueId(static_cast<std::uint32_t>(attribute_id));
    if (attribute == nullptr) fail("a Draco-compressed mesh lacks attribute {}", attribute_id);
    // The accessor says whether integers are normalised; the stream need not.
    mesh_->attribute(mesh_->GetAttributeIdByUniqueId(attribute->unique_id()))->set_normalized(is_normalized);
    const std::size_t width = std::min<std::size_t>(attribute->num_components(), 4);
    values.resize(mesh_->num_points() * width);
    for (draco::PointIndex point(0); width > 0 && point < mesh_->num_points(); ++point) {
        const draco::AttributeValueIndex index = attribute->mapped_index(point);
        if (index.value() >= attribute->size() ||
            !attribute->ConvertValue(index, static_cast<std::int8_t>(width), &values[point.value() * width])) {
            fail("a Draco-compressed attribute is damaged");
        }
    }
    return width;
}

}  // namespace leafbin
