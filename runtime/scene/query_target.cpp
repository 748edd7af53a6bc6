// Lets the runtime's queries look at a scene.
#include "runtime/query/search.h"
#include "runtime/scene/scene_state.h"

namespace leafbin {
namespace {

// Returns which of a node's `count` children a query looks at: the active child of a switch, the most detailed child of
// a lod node, and all children of any other node.
Slice solid_children(const SceneNode& node, std::uint32_t count) {
    if (node.desc.kind != NodeKind::switcher && node.desc.kind != NodeKind::lod) return {0, count};
    const std::uint32_t shown = node.desc.kind == NodeKind::lod ? 0 : node.desc.active_child;
    return shown < count ? Slice{shown, 1} : Slice{};
}

// Walks the scene depth first. The walk climbs back through each node's parent, so that it needs no stack however deep
// the tree is.
void for_each_part(const void* object, Callback<bool, Box> wants, Callback<void, Part> visit) {
    const Scene& scene = *static_cast<const Scene*>(object);
    const SceneState& state = scene.state();
    std::uint32_t next_place = 0;
    for (NodeId parent = scene.root(); parent;) {
        const SceneNode& above = state.nodes[parent.slot];
        const std::span<const NodeId> children = state.children_of(above);
        const Slice solid = solid_children(above, count_of(children));
        std::uint32_t place = std::max(next_place, solid.first);
        while (place < solid.end() && !wants(state.nodes[children[place].slot].bounds)) ++place;
        if (place >= solid.end()) {
            parent = above.parent;
            next_place = parent ? above.place - state.nodes[parent.slot].first_child + 1 : 0;
            continue;
        }
        parent = children[place];
        next_place = 0;
        const SceneNode& node = state.nodes[parent.slot];
        if (!node.level || !(node.holds_tree || node.desc.kind == NodeKind::mesh) || !wants(node.own_bounds)) continue;
        const Mat4 model = model_matrix(node);
        const MeshInstance placement = instance_with(model);
        visit({.level = &*node.level,
               .mesh = node.holds_tree ? none : node.desc.mesh,
               .placement = model != Mat4{} ? &placement : nullptr,
               .hidden = &node.hidden,
               .node = parent});
    }
}

std::optional<Mat4> matrix_of_node(const void* object, NodeId id, bool is_of_model) {
    const SceneNode* node = static_cast<const Scene*>(object)->state().find(id);
    if (node == nullptr) return std::nullopt;
    return is_of_model ? model_matrix(*node) : node->world;
}

constexpr TargetKind scene_kind{for_each_part, matrix_of_node};

}  // namespace

QueryTarget::QueryTarget(const Scene& scene) : object(&scene), kind(&scene_kind) {}

}  // namespace leafbin
