// Lists the groups and bodies of a draft, from its tree and its instances.
#include "compiler/light/bodies.h"

namespace leafbin {

Bodies::Bodies(const LevelDraft& draft) : all(1) {
    const Tree& tree = draft.tree;
    assert(!tree.nodes.empty());
    // The tree stage sorts the triangles by leaf, so those under a tree node are one slice.
    const auto triangles_under = [&](std::uint32_t tree_node) {
        const Slice leaves = tree.nodes[tree_node].leaves;
        const std::uint32_t first = tree.leaves[leaves.first].triangles.first;
        const std::uint32_t end = tree.leaves[leaves.end() - 1].triangles.end();
        assert(first <= end && end <= draft.soup.triangles.size());
        return Slice{first, end - first};
    };
    // The texel size is divided by a group's scale, which must therefore stay above zero.
    constexpr float least_scale = 1e-9F;
    groups.push_back({.triangles = triangles_under(0)});
    for (const DraftMesh& mesh : draft.instanced_meshes)
        groups.push_back({.triangles = triangles_under(mesh.tree.root), .metres_per_unit = least_scale});
    for (const DraftInstance& instance : draft.instances) {
        const auto& [x, y, z] = instance.transform.axes;
        const Body body{.group = instance.mesh + 1,
                        .transform = instance.transform,
                        .for_normals = instance.transform.for_normals(),
                        .color = instance.color,
                        .scale = static_cast<float>(std::max({length(x), length(y), length(z)}))};
        all.push_back(body);
        groups[body.group].metres_per_unit = std::max(groups[body.group].metres_per_unit, body.scale);
    }
}

}  // namespace leafbin
