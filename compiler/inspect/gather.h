// Takes triangles back out of compiled levels.
#pragma once

#include "cli/camera.h"
#include "compiler/core/soup.h"

namespace leafbin {

struct GatheredMaterial {
    Level level;
    std::uint32_t index = 0;

    const Material& get() const { return level.materials()[index]; }
};

/// Its soup is not snapped, and is about the origin of the level that it was gathered from.
struct Gathered {
    Soup soup;
    std::vector<GatheredMaterial> materials;
    /// The bits of Level.attributes that any of it has.
    std::uint32_t attributes = 0;

    Corners corners(const Triangle& t) const {
        return {soup.vertices[t.vertices[0]].position, soup.vertices[t.vertices[1]].position,
                soup.vertices[t.vertices[2]].position};
    }

    void add(const Level& level, const Batch& batch, const Instance& instance = {});
};

/// What the runtime draws from a viewpoint, or without one, everything that can be drawn. Nodes are at rest.
Gathered gather_drawn(const Level& level, const std::optional<Viewpoint>& viewpoint, const CameraSettings& settings);
/// The triangles of the static tree, collision-only ones included.
Gathered gather_tree(const Level& level);
/// The tree's triangles and those of every mesh node and embedded level, at rest, whether they are shown or not.
Gathered gather_all(const Level& level);

}  // namespace leafbin
