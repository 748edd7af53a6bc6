// The tree stage: sorts the static triangles into the leaves of a spatial tree.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// With --clip, cuts the static triangles at the planes of the kd-tree, octree or quadtree, and records those planes in
/// the draft. Triangles that shared an edge still share every point on it. Run mend_after_clipping() afterwards.
void clip_to_cells(LevelDraft& draft, Context& context);

/// Builds the draft's tree, following its cut planes if it has any. Sorts the triangles and detail areas by leaf, and
/// a leaf's triangles by material and tag. Instances get a leaf each, and their meshes a tree each. Fails if the level
/// has neither anything static nor a node.
void build_tree(LevelDraft& draft, Context& context);

}  // namespace leafbin
