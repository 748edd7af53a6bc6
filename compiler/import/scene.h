// Scenes as their files have them: meshes in their own space, placed by a tree of nodes.
#pragma once

#include <map>

#include "compiler/core/soup.h"
#include "compiler/core/source_material.h"
#include "compiler/import/affine.h"
#include "leafbin/node_desc.h"

namespace leafbin {

/// Each attribute is empty or has an entry for every position.
struct SourceMesh {
    /// Added to the positions, which would lose precision far from zero.
    DVec3 offset;
    std::vector<Vec3> positions;
    std::vector<Vec3> normals;
    std::vector<Vec4> tangents;
    std::vector<Vec2> uv0;
    std::vector<Vec2> uv1;
    std::vector<Vec4> colors;
    std::vector<Triangle> triangles;
    /// Of the positions. Import::add_mesh() fills it in.
    Box bounds;

    template <class Visit>
    void for_each_attribute(Visit visit) {
        visit(positions);
        visit(normals);
        visit(tangents);
        visit(uv0);
        visit(uv1);
        visit(colors);
    }
};

enum class Motion : std::uint8_t { inherited, fixed, moving };

/// The marks from `motion` on also apply to everything below the node.
struct SourceNode {
    /// All but its transform and mesh.
    NodeDesc desc{.kind = NodeKind::transform};
    Affine local;
    std::vector<std::uint32_t> meshes;
    /// If any, the meshes are placed once for each.
    std::vector<Affine> instances;
    /// False for a node whose name is not the artist's, and so marks nothing.
    bool may_be_marker = true;

    Motion motion = Motion::inherited;
    bool collision_only = false;
    bool impostors = false;
    /// Replaces the meshes' own.
    std::uint32_t material = none;
    /// Makes the subtree a detail area with this value.
    std::optional<std::uint64_t> area;
};

/// Parents come before their children.
struct Model {
    std::vector<SourceNode> nodes;

    /// Fails past the limit on nodes.
    std::uint32_t add(SourceNode node, std::uint32_t parent);
    void add_copy(const Model& other, std::uint32_t parent);
    /// Makes the node a camera or a light, or gives it a child that is one if it is something else already.
    NodeDesc& specialise(std::uint32_t node, NodeKind kind);
};

/// What the nodes of all models refer to.
class Assets {
public:
    std::vector<SourceMesh> meshes;
    std::vector<SourceMaterial> materials;
    std::vector<SourceImage> images;
    /// Scenes that become embedded levels.
    std::vector<Model> nested;
    std::uint64_t triangle_count = 0;

    /// These two return an equal entry if there is one.
    std::uint32_t add_material(SourceMaterial material);
    std::uint32_t add_image(std::string name, std::string source, std::span<const std::byte> file);

private:
    std::multimap<std::size_t, std::uint32_t> materials_by_hash_;
    std::multimap<std::size_t, std::uint32_t> images_by_hash_;
};

/// The offset for a file's positions: zero unless floats would lose something.
DVec3 offset_for(std::span<const DVec3> positions);

}  // namespace leafbin
