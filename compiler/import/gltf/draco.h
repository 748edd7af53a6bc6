#pragma once

#include <memory>
#include <span>
#include <vector>

#include "leafbin/content.h"

namespace draco {
class Mesh;
}

namespace leafbin {

/// A mesh of KHR_draco_mesh_compression, decoded.
class DracoMesh {
public:
    explicit DracoMesh(std::span<const std::byte> encoded);

    std::vector<std::uint32_t> indices() const;
    /// Fills `values` with the attribute of each vertex in turn, and returns how many numbers each has.
    std::size_t read(std::size_t attribute_id, bool is_normalized, std::vector<float>& values) const;

private:
    std::shared_ptr<draco::Mesh> mesh_;
};

}  // namespace leafbin
