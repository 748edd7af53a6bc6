#pragma once

#include "compiler/lod/lod.h"
#include "compiler/occluders/occluders.h"
#include "compiler/pack/pack.h"
#include "compiler/textures/build_textures.h"
#include "compiler/write/buffers.h"
#include "leafbin/node_desc.h"

namespace leafbin {

/// Everything that goes into the file.
struct LevelParts {
    DVec3 origin;
    float tolerance = 0;
    bool has_render_data = true;
    Tree tree;
    Buffers buffers;
    std::vector<Batch> ranges;
    Occluders occluders;
    BlendTree blend_tree;
    std::vector<DetailArea> detail_areas;
    Surfaces surfaces;
    std::vector<StoredMesh> meshes;
    std::vector<NodeDesc> nodes;
    std::vector<std::vector<std::byte>> embedded_levels;
    std::vector<Property> options;
    std::vector<Vec3> repair_sites;
};

/// The bytes of a .lfb file. Fails past 2 GiB.
std::vector<std::byte> write_level(LevelParts parts);

}  // namespace leafbin
