#pragma once

#include "compiler/lod/point_spans.h"
#include "compiler/lod/version_packer.h"

namespace leafbin {

/// The versions of each node of the draft's trees, finest first. No error is as large as any of an ancestor's.
std::vector<std::vector<Version>> simplify_nodes(const LevelDraft& draft, const VersionMaker& maker,
                                                 const PointSpans& spans);

/// Packs the versions, and gives each a node. A node's coarser versions go in a chain of new nodes above it.
void store_versions(std::vector<std::vector<Version>> versions, LevelDraft& draft, VersionPacker& packer);

/// Marks the children that the runtime may drop when they are small. Call it before the tree gains any nodes.
void mark_isolated(LevelDraft& draft, const PointSpans& spans);

}  // namespace leafbin
