#include "compiler/core/parallel.h"
#include "compiler/lod/lod.h"
#include "compiler/lod/point_uses.h"
#include "compiler/lod/simplify.h"

namespace leafbin {
namespace {

// Each try may add an error of the mesh's size over one of these.
constexpr std::array<float, 4> sizes_per_error{640, 160, 40, 16};

// The simplified indices of each of a mesh's ranges.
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
    const auto ranges = slice_of(packing.ranges, full_detail);
    CoarseMesh mesh;
    for (const Batch& range : ranges)
        mesh.parts.push_back({{packing.indices_of(range).begin(), packing.indices_of(range).end()}});
    std::size_t stored_index_count = mesh.index_count();
    std::vector<CoarseMesh> levels;
    for (const float size_per_error : sizes_per_error) {
        for (std::size_t k = 0; k < ranges.size(); ++k) {
            simplify(soup, packing.vertex_buffers[packing.bins[ranges[k].bin].vertex_buffer], mesh.parts[k],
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

void simplify_meshes(const Soup& soup, Packing& packing, std::span<StoredMesh> meshes) {
    if (meshes.empty()) return;
    PointUses uses(soup, packing);
    for (const StoredMesh& mesh : meshes) uses.add(mesh.levels[0].ranges, 0);
    std::vector<std::vector<CoarseMesh>> coarse(meshes.size());
    for_each_index(meshes.size(), 1, [&](std::uint32_t m) {
        coarse[m] = coarsen(soup, packing, uses, meshes[m].levels[0].ranges, diagonal_of(meshes[m].bounds));
    });

    for (std::size_t m = 0; m < meshes.size(); ++m) {
        for (const CoarseMesh& level : coarse[m]) {
            std::vector<Batch> ranges;
            for (std::size_t k = 0; k < level.parts.size(); ++k) {
                const std::uint32_t bin = packing.ranges[meshes[m].levels[0].ranges.first + k].bin;
                std::vector<std::uint32_t>& indices = packing.bins[bin].indices;
                ranges.push_back({bin, count_of(indices), count_of(level.parts[k].indices)});
                indices.insert(indices.end(), level.parts[k].indices.begin(), level.parts[k].indices.end());
            }
            meshes[m].levels.push_back({level.error, packing.add_ranges(ranges)});
        }
    }
}

}  // namespace leafbin
