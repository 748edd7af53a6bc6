// A level while it is being compiled. The flatten stage starts a draft, each later stage fills in or refines a part of
// it, and the write stage turns it into a file. Lengths are in metres, and positions are relative to `origin`.
#pragma once

#include "compiler/model/materials.h"
#include "compiler/model/packing.h"
#include "compiler/model/soup.h"
#include "compiler/model/tolerance.h"
#include "compiler/model/tree.h"
#include "leafbin/node_desc.h"
#include "runtime/level/attributes.h"

namespace leafbin {

/// A node of the artist's scene that has triangles.
struct SourceObject {
    std::string name;
};

/// One level of detail of a mesh. It has the layout of MeshLevel in level.fbs.
struct MeshDetail {
    float error = 0;
    /// A slice of Packing::batches.
    Slice batches;
};

/// A mesh that stays out of the static tree, in its own space, for scene nodes to place.
struct DraftMesh {
    std::string name;
    Box bounds;
    /// The pack stage moves the triangles from here to the end of LevelDraft::soup.
    Soup soup;
    bool wants_impostors = false;
    /// The largest scale that a node gives it when at rest.
    float metres_per_unit = 0;

    /// Triangles 2k and 2k + 1 are the card of impostor k. The pack stage moves these too.
    Soup impostor_cards;
    std::vector<Impostor> impostors;
    /// How far a card can look from the mesh, in the mesh's units.
    float impostor_error = 0;
    /// Full detail comes first.
    std::vector<MeshDetail> levels;
};

struct LevelDraft {
    // From the flatten stage.
    DVec3 origin;
    AttributeSet attributes = 0;
    /// The static triangles. The tree stage sorts them by leaf, and the pack stage appends those of the meshes.
    Soup soup;
    std::vector<SourceObject> objects;
    std::vector<DetailArea> detail_areas;
    std::vector<DraftMesh> meshes;
    std::vector<NodeDesc> nodes;
    /// Just the materials that some triangle uses. Their maps refer to `source_images`, which the Assets own.
    std::vector<SourceMaterial> source_materials;
    std::span<const SourceImage> source_images;
    /// For each embedded level, the entry of Assets::nested that it is made from, and then its finished file.
    std::vector<std::uint32_t> nested_scenes;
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
    /// Empty unless the triangles were clipped.
    std::vector<CutPlane> cuts;
    Tree tree;

    // From the occluders stage.
    Occluders occluders;

    // From the pack stage. The lod stage adds to the packing.
    Packing packing;
    BlendTree blend_tree;
};

/// Names an invariant that the draft breaks, or returns null. These hold after every stage, for as much of the draft as
/// has been filled in. It takes time in proportion to the draft's size, so call it only in assertions.
const char* broken_invariant(const LevelDraft& draft);

}  // namespace leafbin
