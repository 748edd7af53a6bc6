// The steps that give the level's tree, and the trees of its instanced meshes, their levels of detail.
#pragma once

#include "compiler/lod/point_spans.h"
#include "compiler/lod/version_packer.h"

namespace leafbin {

/// Returns the versions of each tree node, finest first. Every error of a tree node is less than every error of its
/// ancestors.
std::vector<std::vector<Version>> simplify_nodes(const LevelDraft& draft, const VersionMaker& maker,
                                                 const PointSpans& spans);

/// Packs the versions, and gives each one a tree node. A tree node's coarser versions go in a chain of new tree nodes
/// above it, so all tree nodes get new indices.
void store_versions(std::vector<std::vector<Version>> versions, LevelDraft& draft, VersionPacker& packer);

/// Marks the children that the runtime may drop when they are small. Call it before store_versions(), which reads the
/// marks.
void mark_isolated(LevelDraft& draft, const PointSpans& spans);

}  // namespace leafbin
