#include "compiler/import/gltf/draco.h"

#include "compiler/support/absent/absent.h"

namespace leafbin {
namespace {

[[noreturn]] void refuse_draco() {
    refuse_absent_format("Draco-compressed meshes", "LEAFBIN_DRACO");
}

}  // namespace

DracoMesh::DracoMesh(std::span<const std::byte> /*encoded*/) {
    refuse_draco();
}

std::vector<std::uint32_t> DracoMesh::indices() const {
    refuse_draco();
}

std::size_t DracoMesh::read(std::size_t /*attribute_id*/, bool /*is_normalized*/,
                            std::vector<float>& /*values*/) const {
    refuse_draco();
}

}  // namespace leafbin
