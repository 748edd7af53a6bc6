#include "runtime/query/search.h"

#include <mutex>

namespace leafbin {
namespace {

constexpr TargetKind level_kind{
    [](const void* level, Callback<bool, Box> /*wants*/, Callback<void, Part> visit) {
        visit({static_cast<const Level*>(level)});
    },
    [](const void* /*level*/, NodeId /*node*/, bool /*is_of_model*/) { return std::optional<Mat4>(); }};

// A node's mesh has no tree. Its triangles are in an order that keeps neighbours together, so a box around each run of
// this many does nearly as well.
constexpr std::uint32_t triangles_per_run = 32;

template <class Visit>
void for_each_run(const Mesh& mesh, Visit visit) {
    for (const Batch& batch : mesh.levels[0].batches) {
        for (std::uint32_t first = 0; first < batch.index_count; first += 3 * triangles_per_run)
            visit(Batch{batch.bin, batch.first_index + first,
                        std::min(3 * triangles_per_run, batch.index_count - first)});
    }
}

// Returns none for a small mesh.
std::span<const Box> boxes_of_runs(const LevelData& level, std::uint32_t mesh) {
    std::size_t indices = 0;
    for (const Batch& batch : level.meshes[mesh].levels[0].batches) indices += batch.index_count;
    if (indices <= std::size_t{6} * triangles_per_run) return {};
    LevelData::MeshRuns& runs = level.mesh_runs[mesh];
    std::call_once(runs.made, [&] {
        for_each_run(level.meshes[mesh], [&](const Batch& run) {
            Box& box = runs.boxes.emplace_back();
            level.for_each_triangle(
                {&run, 1}, [&](const Corners& corners, std::uint32_t /*material*/) { box.add(bounds_of(corners)); });
        });
    });
    return runs.boxes;
}

bool enters(const Ray& ray, const Box& box) {
    double enter = 0;
    double exit = ray.max_t;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double low = double{box.min[axis]} - ray.origin[axis];
        const double high = double{box.max[axis]} - ray.origin[axis];
        const double speed = ray.direction[axis];
        if (!(low <= high) || (speed == 0 && (low > 0 || high < 0))) return false;
        if (speed == 0) continue;
        enter = std::max(enter, (speed > 0 ? low : high) / speed);
        exit = std::min(exit, (speed > 0 ? high : low) / speed);
    }
    return enter <= exit;
}

class NearSearch {
public:
    NearSearch(const Box& box, float reach, TriangleVisitor visit) : box_(box), reach_(reach), visit_(visit) {}

    bool wants(const Box& box) const { return !box.empty() && distance_to(box) <= reach_; }

    void search(const Part& part) {
        if (part.mesh != none) {
            search_mesh(
                part, [&](const Box& box) { return wants(box); },
                [&](const FoundTriangle& found) { reach_ = visit_(found); });
        } else if (!part.level->data().tree_nodes.empty()) {
            search_node(part, 0, none);
        }
    }

private:
    // It rounds down, so that nothing at just the limit is missed.
    float distance_to(const Box& box) const {
        return length(max_each(max_each(box.min - box_.max, box_.min - box.max), {})) * 0.99999F;
    }

    void search_node(const Part& part, std::uint32_t index, std::uint32_t instance) {
        const LevelData& level = part.level->data();
        const Node& node = level.tree_nodes[index];
        std::array<std::pair<float, std::uint32_t>, node_width> children;
        std::size_t count = 0;
        for (std::uint32_t slot = 0; slot < node.child_count; ++slot) {
            const Box own = node.child_bounds(slot);
            const float distance =
                distance_to(part.placed(instance != none ? placed_box(level.instances[instance], own) : own));
            if (!(distance <= reach_)) continue;
            std::size_t at = count++;
            for (; at > 0 && children[at - 1].first > distance; --at) children[at] = children[at - 1];
            children[at] = {distance, node.children[slot]};
        }
        for (const auto& [distance, child] : std::span(children).first(count)) {
            if (distance > reach_) return;
            if (!is_leaf(child)) {
                search_node(part, child, instance);
            } else if (const std::uint32_t placed = level.instance_at(leaf_index(child)); placed == none) {
                search_leaf(part, leaf_index(child), instance);
            } else if (!part.hides(placed)) {
                search_node(part, level.root_of(level.instances[placed]), placed);
            }
        }
    }

    void search_leaf(const Part& part, std::uint32_t leaf, std::uint32_t instance) {
        const LevelData& level = part.level->data();
        for (const Batch& batch : slice_of(level.batches, level.leaves[leaf].batches)) {
            for (std::uint32_t t = 0; t < batch.index_count / 3; ++t) {
                const FoundTriangle found =
                    part.found(level.corners(batch, t), {batch.bin, batch.first_index + 3 * t, 3}, leaf, instance);
                if (wants(bounds_of(found.corners))) reach_ = visit_(found);
            }
        }
    }

    Box box_;
    float reach_;
    TriangleVisitor visit_;
};

}  // namespace

QueryTarget::QueryTarget(const Level& level) : object(&level), kind(&level_kind) {}

void search_mesh(const Part& part, Callback<bool, Box> wants, Callback<void, FoundTriangle> visit) {
    const LevelData& level = part.level->data();
    const std::span<const Box> boxes = boxes_of_runs(level, part.mesh);
    std::size_t next = 0;
    for_each_run(level.meshes[part.mesh], [&](const Batch& run) {
        if (!boxes.empty() && !wants(part.placed(boxes[next++]))) return;
        for (std::uint32_t t = 0; t < run.index_count / 3; ++t) {
            const FoundTriangle found =
                part.found(level.corners(run, t), {run.bin, run.first_index + 3 * t, 3}, none, none);
            if (wants(bounds_of(found.corners))) visit(found);
        }
    });
}

void search_along(QueryTarget target, const Ray& ray, Vec3 extent, TriangleVisitor visit) {
    if (!is_finite(ray.origin) || !is_finite(ray.direction) || !is_finite(extent) || !(ray.max_t >= 0)) return;
    if (target.kind == &level_kind) {
        walk_along({static_cast<const Level*>(target.object)}, ray, extent, visit);
        return;
    }
    Ray rest = ray;
    const auto wants = [&](const Box& box) {
        return enters(rest, Box{box.min - extent, box.max + extent}.grown(
                                1e-6F * (reach_of(box) + largest(abs_each(ray.origin)))));
    };
    target.kind->for_each_part(target.object, wants, [&](const Part& part) {
        if (part.mesh != none)
            return search_mesh(part, wants, [&](const FoundTriangle& found) { rest.max_t = visit(found); });
        rest.max_t = walk_along(part, rest, extent, visit);
    });
}

void search_near(QueryTarget target, const Box& box, float reach, TriangleVisitor visit) {
    if (box.empty() || !(reach >= 0)) return;
    NearSearch search(box, reach, visit);
    target.kind->for_each_part(
        target.object, [&](const Box& bounds) { return search.wants(bounds); },
        [&](const Part& part) { search.search(part); });
}

}  // namespace leafbin
