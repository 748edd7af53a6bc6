#include "compiler/light/bodies.h"

namespace leafbin {

Bodies::Bodies(const LevelDraft& draft) : all(1) {
    const Tree& tree = draft.tree;
    const auto triangles_under = [&](std::uint32_t node) {
        const Slice leaves = tree.nodes[node].leaves;
        const std::uint32_t first = tree.leaves[leaves.first].triangles.first;
        return Slice{first, tree.leaves[leaves.end() - 1].triangles.end() - first};
    };
    groups.push_back({triangles_under(0)});
    for (const DraftMesh& mesh : draft.instanced_meshes) groups.push_back({triangles_under(mesh.tree.root), 1e-9F});
    for (const DraftInstance& instance : draft.instances) {
        const auto& [x, y, z] = instance.transform.axes;
        all.push_back({instance.mesh + 1, instance.transform, instance.transform.for_normals(), instance.color,
                       static_cast<float>(std::max({length(x), length(y), length(z)}))});
        float& largest = groups[instance.mesh + 1].metres_per_unit;
        largest = std::max(largest, all.back().scale);
    }
}

}  // namespace leafbin
