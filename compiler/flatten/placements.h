// Copies of meshes, transformed into one soup.
#pragma once

#include "compiler/model/soup.h"
#include "compiler/model/source_scene.h"

namespace leafbin {

struct Placement {
    const SourceMesh* mesh = nullptr;
    /// This applies to the mesh's positions as they are, so it must include the mesh's offset.
    Affine transform;
    Vec4 color{1, 1, 1, 1};
    /// Unless it is `none`, this material replaces those of the mesh.
    std::uint32_t material = none;
    bool collision_only = false;
    /// An index into LevelDraft::objects.
    std::uint32_t object = none;
};

/// Each placement gets a tag for each of its materials, which are still indices into Assets::materials. A mirrored
/// placement has its triangles rewound, so that their fronts stay in front.
Soup place_meshes(std::span<const Placement> placements);

/// The attributes that a level must store for these placements.
AttributeSet attributes_of(std::span<const Placement> placements);

}  // namespace leafbin
