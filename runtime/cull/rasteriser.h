// Tests triangles against the coverage buffer and draws them into it, in one pass.
#pragma once

#include "runtime/cull/coverage.h"

namespace leafbin {

/// Triangles that are near each other. Each mask has a bit for each of them.
struct TriangleChunk {
    static constexpr std::uint32_t capacity = 64;

    /// `corners[k][t]` is corner k of triangle t. The fourth float is ignored.
    alignas(64) std::array<std::array<Vec4, capacity>, 3> corners;
    std::uint32_t count = 0;
    /// The triangles that show from behind too.
    std::uint64_t two_sided = 0;
    /// The triangles that hide what is behind them. The others are tested, but not drawn.
    std::uint64_t opaque = 0;
};

/// Returns a bit for each triangle that may show: one that faces the camera, is on the screen and is not hidden.
/// If there is an instance, the triangles are of its mesh.
std::uint64_t rasterise(Coverage& coverage, const ScreenMap& map, const MeshInstance* instance,
                        const TriangleChunk& chunk);

}  // namespace leafbin
