#include "compiler/lod/stage.h"

#include "compiler/lod/tree_lod.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The finest version of a node's mesh has this share of its size as its error.
constexpr float least_error_share = 1.0F / 2000;

// A node's blended triangles are sorted as one, so they can be simplified whatever their materials.
std::vector<Version> simplify_mesh(const DraftMesh& mesh, const VersionMaker& maker) {
    SimplifiedMesh simplified;
    for (const bool blended : {false, true}) maker.add_triangles(mesh.triangles, blended, simplified);
    const float size = diagonal_of(mesh.bounds);
    return maker.coarsen(simplified, size * least_error_share, size * most_error_share, mesh.bounds,
                         [](std::uint32_t /*point*/) { return false; });
}

}  // namespace

void simplify(LevelDraft& draft, Context& context) {
    if (!wants_lod(context.options())) return;
    context.begin_stage("lod");
    // Stand-ins hold the tints of their instances.
    if (std::ranges::any_of(draft.instances, [](const DraftInstance& instance) {
            return instance.color != Vec4{1, 1, 1, 1};
        }))
        draft.attributes |= attribute_bit<&Vertex::color>;
    const VersionMaker maker(draft);
    std::vector<std::vector<Version>> of_meshes(draft.meshes.size());
    std::vector<std::vector<Version>> of_nodes;
    const auto simplify_trees = [&] {
        if (draft.tree.nodes.empty()) return;
        const PointSpans spans(draft);
        mark_isolated(draft, spans);
        of_nodes = simplify_nodes(draft, maker, spans);
    };
    run_both(simplify_trees, [&] {
        for_each_index(of_meshes.size(), 1,
                       [&](std::uint32_t m) { of_meshes[m] = simplify_mesh(draft.meshes[m], maker); });
    });

    VersionPacker packer(draft, context.options().max_vertices);
    if (!of_nodes.empty()) store_versions(std::move(of_nodes), draft, packer);
    for (std::size_t m = 0; m < of_meshes.size(); ++m) {
        for (const Version& version : of_meshes[m])
            draft.meshes[m].levels.push_back(
                {version.error, draft.packing.add_batches(packer.add(version, draft.meshes[m].levels[0].batches))});
    }
}

}  // namespace leafbin
