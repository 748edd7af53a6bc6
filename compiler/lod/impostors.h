// Pictures of a mesh from several directions, drawn without a GPU, each on a card that faces its viewer.
#pragma once

#include "compiler/core/soup.h"
#include "compiler/textures/build_textures.h"

namespace leafbin {

struct ImpostorCards {
    /// Triangles 2k and 2k + 1 are the card for direction k. It is not snapped yet.
    Soup soup;
    std::vector<Vec3> directions;
    /// How far a card can look from the mesh, in the mesh's units.
    float error = 0;
};

/// Adds the cards' material and texture to `surfaces`.
ImpostorCards bake_impostors(const Soup& mesh, const std::string& name, const Box& bounds, Surfaces& surfaces,
                             bool lossless);

}  // namespace leafbin
