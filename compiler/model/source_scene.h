// Scenes as their files have them: meshes in their own space, placed by a tree of nodes.
#pragma once

#include <map>

#include "compiler/model/affine.h"
#include "compiler/model/attributes.h"
#include "compiler/model/lighting.h"
#include "compiler/model/materials.h"
#include "leafbin/node_desc.h"

namespace leafbin {

struct SourceTriangle {
    /// Indices into the mesh's arrays, anticlockwise when seen from the front.
    std::array<std::uint32_t, 3> vertices{};
    /// An index into Assets::materials.
    std::uint32_t material = 0;
    friend bool operator==(const SourceTriangle&, const SourceTriangle&) = default;
};

struct SourceMesh {
    /// This is added to the positions. Keeping it apart stops floats from losing precision far from zero.
    DVec3 offset;
    std::vector<Vec3> positions;
    /// Each attribute's array is either empty or as long as `positions`.
    AttributeColumns columns;
    std::vector<SourceTriangle> triangles;
    /// The box around the positions, and the triangles' materials in ascending order. Import::add_mesh() fills in both.
    Box bounds;
    std::vector<std::uint32_t> materials;

    /// If set, this replaces --crease-angle for the mesh's missing normals. It is in degrees, and 0 gives flat shading.
    std::optional<float> crease_angle;

    /// The array of one attribute, as in `mesh.column<&Vertex::uv0>()`.
    template <auto Member>
    auto& column() {
        return std::get<attribute_index<Member>>(columns);
    }
    template <auto Member>
    const auto& column() const {
        return std::get<attribute_index<Member>>(columns);
    }

    /// Calls visit(array) for the positions and for each attribute.
    template <class Visit>
    void for_each_array(Visit visit) {
        visit(positions);
        std::apply([&](auto&... arrays) { (visit(arrays), ...); }, columns);
    }
};

enum class Motion : std::uint8_t { inherited, fixed, moving };

/// The fields from `motion` on also apply to everything below the node.
struct SourceNode {
    /// The node as it would be stored, except that its transform is `local` and its mesh is made from `meshes`.
    NodeDesc desc{.kind = NodeKind::transform};
    Affine local;
    std::vector<std::uint32_t> meshes;
    /// If there are any of these, the meshes are placed once for each, inside the node's own transform.
    std::vector<Affine> instances;
    /// An empty node with a name is kept as a marker. This is false where the name is not the artist's, and so marks
    /// nothing.
    bool may_be_marker = true;
    /// True if its file hides it. Readers set this on each node below too, if their format hides those.
    bool is_hidden = false;

    Motion motion = Motion::inherited;
    bool collision_only = false;
    bool impostors = false;
    /// Unless it is `none`, this material replaces those of the meshes.
    std::uint32_t material = none;
    /// Makes the subtree a detail area with this value.
    std::optional<std::uint64_t> area;
};

/// A tree of nodes, in which parents come before their children.
struct Model {
    std::vector<SourceNode> nodes;

    /// Fails past the limit on nodes.
    std::uint32_t add(SourceNode node, std::uint32_t parent);
    void add_copy(const Model& other, std::uint32_t parent);
    /// Makes the node a camera or a light, with `aim` as a further local transform. If the node is of another kind
    /// already, or `aim` would move its meshes or children, a new child that is named after the node becomes the camera
    /// or light instead.
    NodeDesc& specialise(std::uint32_t node, NodeKind kind, const Affine& aim = {}, bool has_children = false);
};

/// What the nodes of all models refer to.
class Assets {
public:
    std::vector<SourceMesh> meshes;
    std::vector<SourceMaterial> materials;
    std::vector<SourceImage> images;
    /// Scenes that become embedded levels.
    std::vector<Model> nested;
    /// The sky that the options and the scene files give.
    Sky sky;
    /// The smallest lightmap texel that may be chosen automatically, in metres. Scenes that are made for coarse
    /// lightmaps raise it.
    float finest_texel = 0;
    std::uint64_t triangle_count = 0;

    /// Returns the index of the new material, or of an equal one that is there already.
    std::uint32_t add_material(SourceMaterial material);
    /// Returns the index of the new image, or of one with the same bytes that is there already.
    std::uint32_t add_image(std::string name, std::string source, std::span<const std::byte> file);

private:
    std::multimap<std::size_t, std::uint32_t> materials_by_hash_;
    std::multimap<std::size_t, std::uint32_t> images_by_hash_;
};

/// Chooses SourceMesh::offset for a file's positions. It is zero unless they are so far out that floats would lose
/// precision.
DVec3 offset_for(std::span<const DVec3> positions);

}  // namespace leafbin
