// Recognises shapes that an exporter wrote out again for each placement, whether as they were or already transformed.
#pragma once

#include "compiler/model/source_scene.h"

namespace leafbin {

/// The meshes of one node, as indices into Assets::meshes.
using Shape = std::vector<std::uint32_t>;

struct Copy {
    /// An earlier shape, or this one if it is the first of its kind.
    std::uint32_t original = 0;
    /// The transform from the original's space to this shape's.
    Affine transform;
};

/// Returns one entry for each shape. A copy has the same triangles, in the same order, as its original.
std::vector<Copy> find_copies(std::span<const Shape> shapes, std::span<const SourceMesh> meshes);

}  // namespace leafbin
