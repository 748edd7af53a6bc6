// Searches the mesh of a scene node, which has no tree. Its triangles are in an order that keeps neighbours together,
// so a box around each run of them does nearly as well. The first query that needs a mesh's boxes builds them.
#include <cassert>
#include <mutex>
#include <utility>
#include <vector>

#include "runtime/query/search.h"

namespace leafbin {
namespace {

constexpr std::uint32_t triangles_per_run = 32;
constexpr std::uint32_t indices_per_run = 3 * triangles_per_run;
// A mesh with no more indices than this gets no boxes, because they would save too little.
constexpr std::uint32_t max_indices_without_boxes = 2 * indices_per_run;

template <class Visit>
void for_each_run(const Mesh& mesh, Visit visit) {
    for (const Batch& batch : mesh.levels[0].batches) {
        for (std::uint32_t first = 0; first < batch.index_count; first += indices_per_run)
            visit(Batch{.bin = batch.bin,
                        .first_index = batch.first_index + first,
                        .index_count = std::min(indices_per_run, batch.index_count - first)});
    }
}

// Returns a box for each run, in the order of for_each_run(), or no boxes for a small mesh.
std::span<const Box> boxes_of_runs(const LevelData& level, std::uint32_t mesh) {
    std::size_t indices = 0;
    for (const Batch& batch : level.meshes[mesh].levels[0].batches) indices += batch.index_count;
    if (indices <= max_indices_without_boxes) return {};
    LevelData::MeshRuns& runs = level.mesh_runs[mesh];
    std::call_once(runs.made, [&] {
        // If memory runs out here, the next query starts again, so the level must not keep a partial list.
        std::vector<Box> boxes;
        for_each_run(level.meshes[mesh], [&](const Batch& run) {
            Box& box = boxes.emplace_back();
            level.for_each_triangle(
                {&run, 1}, [&](const Corners& corners, std::uint32_t /*material*/) { box.add(bounds_of(corners)); });
        });
        runs.boxes = std::move(boxes);
    });
    return runs.boxes;
}

}  // namespace

void search_mesh(const Part& part, Callback<bool, Box> wants, Callback<void, FoundTriangle> visit) {
    const LevelData& level = part.level->data();
    assert(part.mesh < level.meshes.size());
    const std::span<const Box> boxes = boxes_of_runs(level, part.mesh);
    std::size_t run_count = 0;
    for_each_run(level.meshes[part.mesh], [&](const Batch& run) {
        const bool is_wanted = boxes.empty() || wants(part.placed(boxes[run_count]));
        ++run_count;
        if (!is_wanted) return;
        for (std::uint32_t t = 0; t < run.index_count / 3; ++t) {
            const FoundTriangle found = part.found(level.corners(run, t), one_triangle_of(run, t), none, none);
            if (wants(bounds_of(found.corners))) visit(found);
        }
    });
    assert((boxes.empty() || boxes.size() == run_count) && "each box belongs to the run of the same number");
}

}  // namespace leafbin
