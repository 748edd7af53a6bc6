// The surface stage: closes cracks, makes missing normals and shares vertices.
#pragma once

#include "compiler/model/draft.h"
#include "compiler/support/context.h"

namespace leafbin {

/// Snaps the static soup and each mesh, repairs their T-junctions, and makes the normals and tangents that they lack.
/// Sets the draft's tolerance and repair sites.
void mend_surfaces(LevelDraft& draft, Context& context);

/// Mends the static soup again if it was clipped, because the new points were rounded to floats.
void mend_after_clipping(LevelDraft& draft, Context& context);

/// Makes instances meet each other and the static soup without cracks. It replaces the draft's instances and their
/// meshes, and adds to the soup the triangles of any instance that would need a mesh of its own.
void seal_instances(LevelDraft& draft, Context& context);

/// Makes triangles share the vertices that are at one point and alike in every attribute.
void weld_vertices(LevelDraft& draft, Context& context);

}  // namespace leafbin
