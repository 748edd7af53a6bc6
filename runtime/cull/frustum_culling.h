// Culls the children of one node against the view frustum.
#pragma once

#include "runtime/cull/projection.h"
#include "schemas/records.h"

namespace leafbin {

struct ChildPlanes {
    /// A bit for each child that touches the frustum.
    std::uint32_t touching = 0;
    /// For each child, a bit for each plane that cuts through it.
    std::array<std::int32_t, node_width> cutting{};
};

/// Tests a node's children against the planes that have a bit in `plane_mask`, starting with `first_plane`. If all
/// children are rejected, `first_plane` is set to the plane that rejected the last of them.
ChildPlanes cull_children(const Node& node, const Frustum& frustum, std::uint32_t plane_mask,
                          std::uint8_t& first_plane);

}  // namespace leafbin
