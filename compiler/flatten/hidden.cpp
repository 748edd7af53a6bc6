// Removes what a scene's file hides, unless it was never going to be drawn anyway.
#include <algorithm>

#include "compiler/flatten/roles.h"
#include "compiler/flatten/stage.h"

namespace leafbin {

void leave_out_hidden(Model& model, const Assets& assets, Context& context) {
    if (std::ranges::none_of(model.nodes, &SourceNode::is_hidden)) return;
    const std::vector<Role> roles = node_roles(model, context.options());
    const auto is_never_drawn = [&](std::uint32_t material) {
        const MaterialRole role = material_role(assets.materials[material].material, context.options());
        return role.collision_only || role.area_value;
    };
    for (std::size_t n = 0; n < model.nodes.size(); ++n) {
        SourceNode& node = model.nodes[n];
        if (!node.is_hidden || roles[n].collision_only || roles[n].area_node != none) continue;
        const bool is_light = node.desc.kind == NodeKind::light;
        const std::size_t meshes = std::erase_if(node.meshes, [&](std::uint32_t mesh) {
            return !std::ranges::all_of(assets.meshes[mesh].materials, is_never_drawn);
        });
        if (meshes == 0 && !is_light) continue;
        if (is_light) node.desc.kind = NodeKind::transform;
        node.may_be_marker = false;
        context.count("hidden objects left out", 1);
    }
}

}  // namespace leafbin
