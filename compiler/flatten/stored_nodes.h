#pragma once

#include "compiler/flatten/roles.h"

namespace leafbin {

/// The nodes that a level keeps: all that move, and cameras, lights, markers and nodes with properties. Names are
/// made unique. `mesh_of` gives each source node's stored mesh, or `none`.
std::vector<NodeDesc> stored_nodes(const Model& model, std::span<const Role> roles,
                                   std::span<const std::uint32_t> mesh_of, DVec3 origin);

}  // namespace leafbin
