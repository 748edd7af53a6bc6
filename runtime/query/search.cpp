// The two searches over the parts of a target: along a ray, and outward from a box. The second is a branch-and-bound
// walk of the tree. ray_walk.cpp has the walk for the first.
#include "runtime/query/search.h"

#include <cassert>

namespace leafbin {
namespace {

// A level is one part, and has no scene nodes.
constexpr TargetKind level_kind{
    [](const void* level, Callback<bool, Box> /*wants*/, Callback<void, Part> visit) {
        visit({static_cast<const Level*>(level)});
    },
    [](const void* /*level*/, NodeId /*node*/, bool /*is_of_model*/) { return std::optional<Mat4>(); }};

// The slab test for one box, in doubles.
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
    NearSearch(const Box& box, float reach, TriangleVisitor visitor) : box_(box), reach_(reach), visit_(visitor) {}

    bool wants(const Box& box) const { return !box.empty() && distance_to(box) <= reach_; }

    void search(const Part& part) {
        if (part.mesh != none) {
            search_mesh(
                part, [&](const Box& box) { return wants(box); }, [&](const FoundTriangle& found) { visit(found); });
        } else if (!part.level->data().tree_nodes.empty()) {
            search_node(part, 0, none);
        }
    }

private:
    void visit(const FoundTriangle& found) {
        const float reach = visit_(found);
        assert(!(reach > reach_) && "boxes beyond the earlier reach have already been skipped");
        reach_ = reach;
    }

    float distance_to(const Box& box) const {
        // The distance is shortened by more than its rounding error, so that nothing right at the limit is missed.
        constexpr float round_down = 0.99999F;
        return length(max_each(max_each(box.min - box_.max, box_.min - box.max), {})) * round_down;
    }

    void search_node(const Part& part, std::uint32_t index, std::uint32_t instance) {
        const LevelData& level = part.level->data();
        const Node& node = level.tree_nodes[index];
        assert(node.child_count <= node_width);
        // The distance and link of each child within reach, kept nearest first by an insertion sort.
        std::array<std::pair<float, std::uint32_t>, node_width> children;
        std::size_t count = 0;
        for (std::uint32_t slot = 0; slot < node.child_count; ++slot) {
            const Box own = node.child_bounds(slot);
            const float distance =
                distance_to(part.placed(instance != none ? placed_box(level.instances[instance], own) : own));
            if (!(distance <= reach_)) continue;
            std::size_t at = count;
            ++count;
            for (; at > 0 && children[at - 1].first > distance; --at) children[at] = children[at - 1];
            children[at] = {distance, node.children[slot]};
        }
        for (const auto& [distance, child] : std::span(children).first(count)) {
            if (distance > reach_) return;
            if (!is_leaf(child)) {
                search_node(part, child, instance);
                continue;
            }
            const std::uint32_t placed = level.instance_at(leaf_index(child));
            if (placed == none) {
                search_leaf(part, leaf_index(child), instance);
            } else if (!part.hides(placed)) {
                assert(instance == none && "a mesh's tree holds no instances, so one matrix places each box");
                search_node(part, level.root_of(level.instances[placed]), placed);
            }
        }
    }

    void search_leaf(const Part& part, std::uint32_t leaf, std::uint32_t instance) {
        const LevelData& level = part.level->data();
        for (const Batch& batch : slice_of(level.batches, level.leaves[leaf].batches)) {
            for (std::uint32_t t = 0; t < batch.index_count / 3; ++t) {
                const FoundTriangle found =
                    part.found(level.corners(batch, t), one_triangle_of(batch, t), leaf, instance);
                if (wants(bounds_of(found.corners))) visit(found);
            }
        }
    }

    Box box_;
    float reach_;
    TriangleVisitor visit_;
};

}  // namespace

QueryTarget::QueryTarget(const Level& level) : object(&level), kind(&level_kind) {}

void search_along(QueryTarget target, const Ray& ray, Vec3 extent, TriangleVisitor visit) {
    if (!is_finite(ray.origin) || !is_finite(ray.direction) || !is_finite(extent) || !(ray.max_t >= 0)) return;
    // A level has just one part, so a ray can skip the calls through TargetKind.
    if (target.kind == &level_kind) {
        walk_along({static_cast<const Level*>(target.object)}, ray, extent, visit);
        return;
    }
    Ray rest = ray;
    const auto wants = [&](const Box& box) {
        return enters(rest, Box{box.min - extent, box.max + extent}.grown(rounding_margin(box, ray.origin)));
    };
    target.kind->for_each_part(target.object, wants, [&](const Part& part) {
        if (part.mesh != none) {
            search_mesh(part, wants, [&](const FoundTriangle& found) { rest.max_t = visit(found); });
        } else {
            rest.max_t = walk_along(part, rest, extent, visit);
        }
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
