// Gives each mesh a chain of ever coarser levels. Each step simplifies the previous result with a larger error budget,
// and a level is kept if it has at most half the triangles of the last one kept.
#include "compiler/lod/point_uses.h"
#include "compiler/lod/simplify.h"
#include "compiler/lod/stage.h"
#include "compiler/support/parallel.h"

namespace leafbin {
namespace {

// The error budget of each step is the mesh's size divided by one of these.
constexpr std::array<float, 4> sizes_per_error{640, 160, 40, 16};

// The simplified indices of each of a mesh's batches.
struct CoarseMesh {
    float error = 0;
    std::vector<Simplified> parts;

    std::size_t index_count() const {
        std::size_t count = 0;
        for (const Simplified& part : parts) count += part.indices.size();
        return count;
    }
};

std::vector<CoarseMesh> coarsen(const Soup& soup, const Packing& packing, const PointUses& uses, Slice full_detail,
                                float size) {
    const auto batches = slice_of(packing.batches, full_detail);
    CoarseMesh mesh;
    for (const Batch& batch : batches)
        mesh.parts.push_back({{packing.indices_of(batch).begin(), packing.indices_of(batch).end()}});
    std::size_t stored_index_count = mesh.index_count();
    std::vector<CoarseMesh> levels;
    for (const float size_per_error : sizes_per_error) {
        for (std::size_t k = 0; k < batches.size(); ++k) {
            simplify(soup, packing.vertex_buffers[packing.bins[batches[k].bin].vertex_buffer], mesh.parts[k],
                     size / size_per_error, [&](std::uint32_t point) {
                         return uses.is_pinned(point, {0, 1});
                     });
            mesh.error = std::max(mesh.error, mesh.parts[k].error);
        }
        if (mesh.index_count() * 2 > stored_index_count) continue;
        stored_index_count = mesh.index_count();
        levels.push_back(mesh);
    }
    return levels;
}

}  // namespace

void simplify_meshes(LevelDraft& draft, Context& context) {
    if (!wants_lod(context.options()) || draft.meshes.empty()) return;
    context.begin_stage("lod");
    const Soup& soup = draft.soup;
    Packing& packing = draft.packing;
    std::vector<DraftMesh>& meshes = draft.meshes;
    PointUses uses(soup, packing);
    for (const DraftMesh& mesh : meshes) uses.add(mesh.levels[0].batches, 0);
    std::vector<std::vector<CoarseMesh>> coarse(meshes.size());
    for_each_index(meshes.size(), 1, [&](std::uint32_t m) {
        coarse[m] = coarsen(soup, packing, uses, meshes[m].levels[0].batches, diagonal_of(meshes[m].bounds));
    });

    for (std::size_t m = 0; m < meshes.size(); ++m) {
        for (const CoarseMesh& level : coarse[m]) {
            std::vector<Batch> batches;
            for (std::size_t k = 0; k < level.parts.size(); ++k) {
                const std::uint32_t bin = packing.batches[meshes[m].levels[0].batches.first + k].bin;
                std::vector<std::uint32_t>& indices = packing.bins[bin].indices;
                batches.push_back({bin, count_of(indices), count_of(level.parts[k].indices)});
                indices.insert(indices.end(), level.parts[k].indices.begin(), level.parts[k].indices.end());
            }
            meshes[m].levels.push_back({level.error, packing.add_batches(batches)});
        }
    }
}

}  // namespace leafbin
