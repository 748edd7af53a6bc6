// A level while it is being compiled. The flatten stage starts a draft, each later stage fills in or refines a part of
// it, and the write stage turns it into a file. Lengths are in metres, and positions are relative to `origin`.
#pragma once

#include "compiler/model/affine.h"
#include "compiler/model/lighting.h"
#include "compiler/model/materials.h"
#include "compiler/model/packing.h"
#include "compiler/model/soup.h"
#include "compiler/model/tolerance.h"
#include "compiler/model/tree.h"
#include "leafbin/node_desc.h"
#include "runtime/level/attributes.h"

namespace leafbin {

/// A node of the artist's scene.
struct DraftObject {
    std::string name;
    std::uint32_t parent = none;
    /// The entry of LevelDraft::nodes that holds its properties, if it has any.
    std::uint32_t properties_node = none;
};

struct DraftInstance {
    Affine transform;
    Vec4 color{1, 1, 1, 1};
    /// An index into LevelDraft::instanced_meshes.
    std::uint32_t mesh = 0;
    std::uint32_t object = 0;
    /// True if a game may hide the instance, so that it must never be merged into the level's triangles.
    bool is_hideable = false;
    /// What is added to the lightmap coordinates of the mesh to reach this instance's own texels.
    Vec3 lightmap_offset;
};

/// One level of detail of a mesh. It has the layout of MeshLevel in level.fbs.
struct MeshDetail {
    float error = 0;
    /// A slice of Packing::batches.
    Slice batches;
};

/// A mesh in its own space, for scene nodes or instances to place.
struct DraftMesh {
    std::string name;
    Box bounds;
    /// The triangles move from here to the end of LevelDraft::soup: an instanced mesh's in the tree stage, and any
    /// other's in the pack stage.
    Soup soup;
    /// Where the pack stage put the mesh's triangles in LevelDraft::soup.
    Slice triangles;
    bool wants_impostors = false;
    /// The largest scale that an instance, or a node at rest, gives the mesh.
    float metres_per_unit = 0;

    /// Triangles 2k and 2k + 1 are the card of impostor k. The pack stage moves these too.
    Soup impostor_cards;
    std::vector<Impostor> impostors;
    /// The error of drawing an impostor in place of the mesh, as a distance in the mesh's units.
    float impostor_error = 0;
    /// The mesh's levels of detail, with full detail first.
    std::vector<MeshDetail> levels;
    /// The mesh's own spatial tree. Only an instanced mesh has one.
    MeshTree tree;
};

struct LevelDraft {
    // From the flatten stage.
    DVec3 origin;
    AttributeSet attributes = 0;
    /// The static triangles. The tree stage sorts them by leaf, and the pack stage appends those of the meshes.
    Soup soup;
    /// One for each node of the model.
    std::vector<DraftObject> objects;
    /// The tree stage sorts these by leaf.
    std::vector<DraftInstance> instances;
    std::vector<DraftMesh> instanced_meshes;
    std::vector<DetailArea> detail_areas;
    std::vector<DraftMesh> meshes;
    std::vector<NodeDesc> nodes;
    /// Just the materials that some triangle uses. Their maps refer to `source_images`, which the Assets own.
    std::vector<SourceMaterial> source_materials;
    std::span<const SourceImage> source_images;
    /// The sky that a bake uses. The Assets own it.
    const Sky* sky = nullptr;
    /// A copy of Assets::finest_texel, in metres.
    float finest_texel = 0;
    /// For each embedded level, the entry of Assets::nested that it is made from.
    std::vector<std::uint32_t> nested_scenes;
    /// The finished file of each embedded level.
    std::vector<std::span<const std::byte>> embedded_levels;

    // From the textures stage. `materials` starts with the source materials, in their order.
    std::vector<Material> materials;
    std::vector<TextureImage> textures;

    // From the surface stage.
    /// The distance within which static positions are welded and T-junctions repaired.
    Tolerance tolerance;
    /// The places where a static T-junction was repaired.
    std::vector<Vec3> repair_sites;

    // From the tree stage.
    /// The planes that --clip cut the triangles along. Without that flag there are none.
    std::vector<CutPlane> cuts;
    Tree tree;

    // From the light stage.
    Lighting lighting;

    // From the pack stage. The lod stage adds to the packing.
    Packing packing;
    BlendTree blend_tree;
};

/// Names an invariant that the draft breaks, or returns null. These hold after every stage, for as much of the draft as
/// has been filled in. It takes time in proportion to the draft's size, so call it only in assertions.
const char* broken_invariant(const LevelDraft& draft);

}  // namespace leafbin
