#include "compiler/lod/stage.h"

#include <cassert>

#include "compiler/lod/tree_lod.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The least error of a version of a scene node's mesh, as a share of the mesh's diagonal.
constexpr float least_error_share = 1.0F / 2000;

// The blended triangles of a scene node are sorted as one, so they can be simplified whatever their materials.
std::vector<Version> simplify_mesh(const DraftMesh& mesh, const VersionMaker& maker) {
    SimplifiedMesh simplified;
    maker.add_triangles(mesh.triangles, Blending::unblended, simplified);
    maker.add_triangles(mesh.triangles, Blending::blended, simplified);
    const float size = diagonal_of(mesh.bounds);
    return maker.coarsen(simplified, size * least_error_share, size * most_error_share, mesh.bounds,
                         [](std::uint32_t /*point*/) { return false; });
}

}  // namespace

void simplify(LevelDraft& draft, Context& context) {
    if (!wants_lod(context.options())) return;
    context.begin_stage("lod");
    // A stand-in keeps the tints of its instances as vertex colours.
    const auto is_tinted = [](const DraftInstance& instance) { return instance.color != Vec4{1, 1, 1, 1}; };
    if (std::ranges::any_of(draft.instances, is_tinted)) draft.attributes |= attribute_bit<&Vertex::color>;
    const VersionMaker maker(draft);
    std::vector<std::vector<Version>> of_meshes(draft.meshes.size());
    std::vector<std::vector<Version>> of_nodes;
    const auto simplify_trees = [&] {
        if (draft.tree.nodes.empty()) return;
        const PointSpans spans(draft);
        mark_isolated(draft, spans);
        of_nodes = simplify_nodes(draft, maker, spans);
    };
    const auto simplify_meshes = [&] {
        for_each_index(of_meshes.size(), 1,
                       [&](std::uint32_t m) { of_meshes[m] = simplify_mesh(draft.meshes[m], maker); });
    };
    run_both(simplify_trees, simplify_meshes);

    VersionPacker packer(draft, context.options().max_vertices);
    if (!of_nodes.empty()) store_versions(std::move(of_nodes), draft, packer);
    for (std::size_t m = 0; m < of_meshes.size(); ++m) {
        DraftMesh& mesh = draft.meshes[m];
        assert(mesh.levels.size() == 1 && "the pack stage has added full detail, and nothing else");
        for (const Version& version : of_meshes[m]) {
            const std::vector<Batch> batches = packer.add(version, mesh.levels[0].batches);
            mesh.levels.push_back({.error = version.error, .batches = draft.packing.add_batches(batches)});
        }
    }
}

}  // namespace leafbin
