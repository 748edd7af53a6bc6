// Divides the static uses of meshes into those that are merged into the level's triangles and those that become
// instances.
#pragma once

#include "compiler/flatten/placements.h"
#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// One placement of all of a node's meshes.
struct StaticUse {
    /// Indices into Assets::meshes.
    const std::vector<std::uint32_t>* meshes = nullptr;
    /// What the placements of those meshes have in common. Here `mesh` is null, and `transform` leaves out the meshes'
    /// offsets.
    Placement placement;
    bool is_hideable = false;
    /// False if some of the meshes' triangles are to become detail areas.
    bool is_whole = true;
};

/// Adds a Placement for each of the use's meshes.
void add_placements(const StaticUse& use, const Assets& assets, std::vector<Placement>& placements);

/// Adds instances and their meshes to the draft, and returns the placements that are left to merge. Without
/// --instancing it makes only the hideable instances, and counts what the flag would save.
std::vector<Placement> make_instances(std::span<const StaticUse> uses, const Assets& assets, LevelDraft& draft,
                                      Context& context);

}  // namespace leafbin
