// Picks the nodes that a level stores. A node that moves keeps its parent if that moves too. Any other node is stored
// at the top, with the transforms of its ancestors applied to its own.
#include "compiler/flatten/stored_nodes.h"

namespace leafbin {
namespace {

bool is_kept(const SourceNode& node, const Role& role) {
    if (role.area_node != none) return false;
    const bool is_marker = node.may_be_marker && !node.desc.name.empty() && node.meshes.empty() && !role.has_children;
    return role.moves || is_marker || !node.desc.properties.empty() || node.desc.kind == NodeKind::camera ||
           node.desc.kind == NodeKind::light;
}

// The simplest kind that can stand for a group, a transform or a mesh node.
NodeKind simplest_kind(NodeKind kind, bool has_mesh, const Affine& local) {
    if (has_mesh) return NodeKind::mesh;
    return kind == NodeKind::group && local == Affine{} ? NodeKind::group : NodeKind::transform;
}

// The first node with a name keeps it, and later ones get a number.
void make_names_unique(std::vector<NodeDesc>& nodes) {
    std::map<std::string, std::uint32_t> uses;
    for (const NodeDesc& node : nodes) uses[node.name] = 0;
    for (NodeDesc& node : nodes) {
        if (node.name.empty()) continue;
        std::uint32_t& count = uses[node.name];
        ++count;
        if (count == 1) continue;
        while (!uses.try_emplace(fmt::format("{}.{}", node.name, count), 1).second) ++count;
        node.name = fmt::format("{}.{}", node.name, count);
    }
}

// Makes the axes perpendicular by the Gram-Schmidt process, which keeps the first as it is.
Affine without_shear(Affine affine) {
    for (std::size_t k = 1; k < 3; ++k) {
        for (std::size_t earlier = 0; earlier < k; ++earlier) {
            const DVec3 along = normalize(affine.axes[earlier]);
            affine.axes[k] = affine.axes[k] - along * dot(affine.axes[k], along);
        }
    }
    return affine;
}

class NodeList {
public:
    // A stored transform cannot shear, so a node that does is stored as two, one inside the other.
    std::uint32_t add(NodeDesc node, std::uint32_t parent, const Affine& local) {
        if (const std::optional<Transform> transform = decompose(local)) {
            node.transform = *transform;
        } else if (!node.tracks.empty()) {
            // Keys replace the whole transform, so an outer half would be applied on top of each of them.
            node.transform = decompose(without_shear(local)).value_or(Transform{.position = Vec3(local.position)});
        } else {
            const std::array halves = decompose_sheared(local);
            nodes.push_back({.kind = NodeKind::transform, .parent = parent, .transform = halves[0]});
            parent = count_of(nodes) - 1;
            node.transform = halves[1];
        }
        if (!is_finite(node.transform.position) || !is_finite(node.transform.scale))
            fail("node \"{}\" has a transform that is not finite", node.name);
        node.parent = parent;
        nodes.push_back(std::move(node));
        return count_of(nodes) - 1;
    }

    std::vector<NodeDesc> nodes;
};

}  // namespace

std::vector<NodeDesc> stored_nodes(const Model& model, std::span<const Role> roles,
                                   std::span<const std::uint32_t> mesh_of, DVec3 origin,
                                   std::span<DraftObject> objects) {
    assert(roles.size() == model.nodes.size() && mesh_of.size() == roles.size() && objects.size() == roles.size());
    NodeList list;
    std::vector<std::uint32_t> stored_as(model.nodes.size(), none);
    for (std::uint32_t n = 0; n < model.nodes.size(); ++n) {
        const SourceNode& node = model.nodes[n];
        if (!is_kept(node, roles[n])) continue;
        const std::uint32_t source_parent = node.desc.parent;
        const bool hangs_on_parent = source_parent != none && roles[source_parent].moves && roles[n].moves;
        std::uint32_t parent = hangs_on_parent ? stored_as[source_parent] : none;
        assert((!hangs_on_parent || parent != none) && "a parent that moves is kept whenever its child is");
        Affine local = node.local;
        if (!hangs_on_parent) {
            const Affine above = translation(-origin) * (source_parent != none ? roles[source_parent].world : Affine{});
            // Keys replace a node's own transform, so what is above it needs a node of its own.
            if (!node.desc.tracks.empty() && above != Affine{})
                parent = list.add({.kind = NodeKind::transform}, none, above);
            if (node.desc.tracks.empty()) local = above * local;
        }

        NodeDesc desc = node.desc;
        desc.light.is_baked = desc.kind == NodeKind::light && !roles[n].moves;
        const bool is_plain =
            desc.kind == NodeKind::group || desc.kind == NodeKind::transform || desc.kind == NodeKind::mesh;
        if (is_plain) {
            desc.kind = simplest_kind(desc.kind, mesh_of[n] != none, local);
            desc.mesh = mesh_of[n];
        }
        stored_as[n] = list.add(desc, parent, local);
        if (!desc.properties.empty()) objects[n].properties_node = stored_as[n];
        // A node of any other kind cannot hold a mesh itself, so it gets a child that does.
        if (!is_plain && mesh_of[n] != none) {
            list.add({.kind = NodeKind::mesh,
                      .model_scale = desc.model_scale,
                      .color = desc.color,
                      .pass = desc.pass,
                      .mesh = mesh_of[n]},
                     stored_as[n], {});
        }
    }
    make_names_unique(list.nodes);
    return std::move(list.nodes);
}

}  // namespace leafbin
