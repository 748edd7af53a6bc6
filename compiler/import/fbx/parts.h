// The readers of each part of an FBX file.
#pragma once

#include "compiler/import/fbx/pose.h"

namespace leafbin {

/// A model of the file, and the node that it became.
struct FbxNode {
    const FbxObject* model = nullptr;
    std::uint32_t node = 0;
    FbxPose pose;
    /// At rest, in the file's units.
    Affine world;
};

/// Returns the material's index in the assets. `uv_sets` has the names of the mesh's sets of texture coordinates.
std::uint32_t add_fbx_material(Import& import, const FbxDocument& document, const FbxObject& material,
                               std::span<const std::string_view> uv_sets);

void read_fbx_animation(Import& import, const FbxDocument& document, std::span<const FbxNode> nodes);

/// Makes cameras and lights of the nodes that have them. It must come after the animation.
void read_fbx_cameras_and_lights(Import& import, const FbxDocument& document, std::span<const FbxNode> nodes);

}  // namespace leafbin
