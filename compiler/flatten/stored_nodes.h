// Lists the scene nodes that go into a level.
#pragma once

#include "compiler/flatten/roles.h"
#include "compiler/model/draft.h"

namespace leafbin {

/// The nodes that a level keeps: all that move, and cameras, lights, markers and nodes with properties. Names are
/// made unique. `mesh_of` gives each source node's stored mesh, or `none`. It sets the
/// `properties_node` of the objects, of which there is one for each source node.
std::vector<NodeDesc> stored_nodes(const Model& model, std::span<const Role> roles,
                                   std::span<const std::uint32_t> mesh_of, DVec3 origin,
                                   std::span<DraftObject> objects);

}  // namespace leafbin
