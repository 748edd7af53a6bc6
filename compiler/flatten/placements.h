// Copies of meshes, transformed into one soup.
#pragma once

#include "compiler/import/scene.h"

namespace leafbin {

struct Placement {
    const SourceMesh* mesh = nullptr;
    /// From the mesh's positions, without its offset.
    Affine transform;
    Vec4 color{1, 1, 1, 1};
    /// Replaces the mesh's own.
    std::uint32_t material = none;
    bool collision_only = false;
};

/// Each triangle's material is its index among the assets, doubled, plus 1 if the placement is collision-only.
/// Mirrored placements keep their front faces.
Soup place_meshes(std::span<const Placement> placements);

/// The bits of Level.attributes that the placements need.
std::uint32_t attributes_of(std::span<const Placement> placements);

}  // namespace leafbin
