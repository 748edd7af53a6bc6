// Simplified versions are more indices into the same vertices, added to the ends of the same bins.
#pragma once

#include "compiler/pack/packer.h"
#include "compiler/tree/build_tree.h"

namespace leafbin {

/// Gives nodes simplified versions of their subtrees, and marks the children that stand alone.
void simplify_tree(const Soup& soup, Tree& tree, Packing& packing, std::span<const Material> materials,
                   std::span<const std::uint32_t> pinned_points);

struct MeshDetail {
    float error = 0;
    Slice ranges;
};

struct StoredMesh {
    std::string name;
    Box bounds;
    std::vector<MeshDetail> levels;
    std::vector<Impostor> impostors;
    float impostor_error = 0;
};

/// Adds ever coarser levels to each mesh, which starts with just its full detail.
void simplify_meshes(const Soup& soup, Packing& packing, std::span<StoredMesh> meshes);

}  // namespace leafbin
