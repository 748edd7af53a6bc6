// Converts a level's static instances to the form that render items hold.
#pragma once

#include "leafbin/render_queue.h"
#include "runtime/math/placement.h"

namespace leafbin {

/// One of Level::instances(), as a render item has it.
inline Instance placement_of(const Level& level, std::uint32_t index) {
    const MeshInstance& instance = level.instances()[index];
    return {matrix_of(instance), instance.color,
            level.lightmaps().empty() ? std::nullopt : std::optional(level.lightmap_offsets()[index])};
}

}  // namespace leafbin
