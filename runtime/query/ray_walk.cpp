// Walks a level's tree along a ray, nearest child first, to find the triangles that the ray or a swept shape may touch.
//
// Boxes are tested with the slab test: a ray is inside a box from the last of the three times that it enters a pair of
// faces to the first time that it leaves one. A tree node's eight children are tested at once, and so are eight of the
// small boxes around a leaf's triangles.
//
// Inside an instance or a placed level, the ray is taken to that space to find the triangles. Those are then placed, so
// that the visitor sees the same bits as it would if they were merged into the level's triangles.
#include <cassert>

#include "runtime/query/search.h"

#include "runtime/math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/query/ray_walk.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Bytes in a cache line, on most processors.
constexpr std::size_t cache_line_size = 64;
// How many of a leaf's triangle boxes are tested at once, at most.
constexpr std::size_t triangle_box_lanes = 8;
static_assert(triangle_box_lanes <= triangle_box_padding, "the last load of the last row runs into the padding");

// A bit for each lane of the mask, with lane 0 lowest.
template <class D>
HWY_INLINE std::uint32_t bits_of(D d, hn::Mask<D> mask) {
    static_assert(node_width <= 16 && triangle_box_lanes <= 16, "only two bytes of the mask are read");
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(d, mask, bytes.data());
    return bytes[0] | std::uint32_t{bytes[1]} << 8U;
}

// A thick ray: the volume that a box sweeps as its centre follows the ray.
struct Beam {
    Ray ray;
    /// Half of the box's size.
    Vec3 margin;

    /// A beam in the mesh's own space that holds this one, and has the same values of t. The matrix is inverted by
    /// Cramer's rule, in doubles.
    Beam seen_from(const MeshInstance& placement) const {
        const auto& [x, y, z] = placement.rows;
        const std::array columns{cross(DVec3(y.xyz()), DVec3(z.xyz())), cross(DVec3(z.xyz()), DVec3(x.xyz())),
                                 cross(DVec3(x.xyz()), DVec3(y.xyz()))};
        const double scale = 1 / dot(columns[0], DVec3(x.xyz()));
        const auto undo = [&](DVec3 v) {
            return Vec3((columns[0] * v.x + columns[1] * v.y + columns[2] * v.z) * scale);
        };
        const Ray local{.origin = undo(DVec3(ray.origin) - DVec3{x.w, y.w, z.w}),
                        .direction = undo(DVec3(ray.direction)),
                        .max_t = ray.max_t};
        return {local,
                abs_each(undo({margin.x, 0, 0})) + abs_each(undo({0, margin.y, 0})) + abs_each(undo({0, 0, margin.z}))};
    }

    void allow_for_rounding(const Box& bounds) {
        margin = margin + Vec3{1, 1, 1} * rounding_margin(bounds, ray.origin);
    }
};

class RayWalk {
public:
    RayWalk(const Part& part, const Beam& beam, TriangleVisitor visit, std::uint32_t instance)
        : part_(part),
          level_(part.level->data()),
          visit_(visit),
          beam_(beam),
          instance_(instance),
          max_t_(beam.ray.max_t) {
        using Three = std::array<float, 3>;
        const auto origin = std::bit_cast<Three>(beam.ray.origin);
        const auto direction = std::bit_cast<Three>(beam.ray.direction);
        const auto margin = std::bit_cast<Three>(beam.margin);
        const float speed = largest(abs_each(beam.ray.direction));
        // A direction of zero along an axis would make the slab test multiply zero by infinity. So each component
        // counts as at least a tiny share of the largest, and the two floors keep its inverse within a float's range.
        constexpr float min_component_share = 1e-18F;
        constexpr float min_speed = 1e-12F;
        const float min_component = min_component_share * std::max(speed, min_speed);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            backward_[axis] = std::signbit(direction[axis]) ? 1 : 0;
            inverse_[axis] = std::copysign(1 / std::max(std::abs(direction[axis]), min_component), direction[axis]);
            entry_origin_[axis] = origin[axis] + std::copysign(margin[axis], direction[axis]);
            exit_origin_[axis] = origin[axis] - std::copysign(margin[axis], direction[axis]);
        }
        slack_ = 2 * speed * (margin[0] + margin[1] + margin[2]);
    }

    /// Returns the largest t that still matters.
    float run(std::uint32_t root) {
        // Each tree node on the way down stacks fewer than node_width children, and the loader limits the depth.
        std::array<Entry, max_tree_depth * node_width> stack;
        Entry* top = stack.data();
        std::uint32_t child = root;
        for (;;) {
            assert(top - stack.data() + node_width <= std::ssize(stack) && "the tree is deeper than max_tree_depth");
            if (is_leaf(child)) {
                visit_child(leaf_index(child));
            } else if (descend(child, top)) {
                continue;
            }
            // Hits since a child was stacked may have put it beyond the limit.
            do {
                if (top == stack.data()) return max_t_;
                --top;
            } while (top->t > max_t_);
            child = top->child;
        }
    }

private:
    // A child link that waits on the stack, and the t at which the beam enters that child's box.
    struct Entry {
        std::uint32_t child;
        float t;
    };

    // The slab test, with one box in each lane. It sets `enter` to the t at which the beam enters each box, and returns
    // which boxes it enters before max_t_. t_at(axis, side, origin) gives the t at which a ray from `origin` crosses
    // the boxes' low faces, for side 0, or their high faces, for side 1.
    template <class D, class TAt>
    HWY_INLINE hn::Mask<D> test_slabs(D d, const TAt& t_at, hn::Vec<D>& enter) const {
        const auto enters = [&](std::size_t axis) HWY_ATTR { return t_at(axis, backward_[axis], entry_origin_[axis]); };
        const auto exits = [&](std::size_t axis)
                               HWY_ATTR { return t_at(axis, 1 - backward_[axis], exit_origin_[axis]); };
        enter = hn::Max(hn::Max(hn::Zero(d), enters(0)), hn::Max(enters(1), enters(2)));
        const auto exit = hn::Min(hn::Min(hn::Set(d, max_t_), exits(0)), hn::Min(exits(1), exits(2)));
        return hn::Le(enter, exit);
    }

    // Starts to load a tree node or a leaf, since waiting for memory is most of a walk.
    HWY_INLINE void prefetch(std::uint32_t child) const {
        constexpr std::size_t prefetches = 4;
        static_assert(sizeof(Node) <= prefetches * cache_line_size, "a cache line of each tree node would be skipped");
        const auto* start = is_leaf(child) ? reinterpret_cast<const char*>(&level_.leaves[leaf_index(child)])
                                           : reinterpret_cast<const char*>(&level_.tree_nodes[child]);
        const std::size_t stride = is_leaf(child) ? sizeof(Leaf) / prefetches : sizeof(Node) / prefetches;
        for (std::size_t k = 0; k < prefetches; ++k) hwy::Prefetch(start + k * stride);
    }

    // Replaces a tree node by the nearest child that the beam enters, and stacks the others, nearest on top. Returns
    // false if the beam enters none.
    HWY_INLINE bool descend(std::uint32_t& child, Entry*& top) const {
        const Node& node = level_.tree_nodes[child];
        assert(node.child_count <= node_width);
        const hn::CappedTag<float, node_width> d;
        std::array<float, node_width> entries;
        std::uint32_t entered = 0;
        const std::array sides{&node.min, &node.max};
        for (std::size_t slot = 0; slot < node_width; slot += hn::Lanes(d)) {
            const auto t_at = [&](std::size_t axis, std::size_t side, float origin) HWY_ATTR {
                return hn::Mul(hn::Sub(hn::LoadU(d, &(*sides[side])[axis][slot]), hn::Set(d, origin)),
                               hn::Set(d, inverse_[axis]));
            };
            auto enter = hn::Zero(d);
            entered |= bits_of(d, test_slabs(d, t_at, enter)) << slot;
            hn::StoreU(enter, d, &entries[slot]);
        }
        entered &= (1U << node.child_count) - 1;
        if (entered == 0) return false;
        const auto take_next = [&] {
            const int slot = std::countr_zero(entered);
            entered &= entered - 1;
            prefetch(node.children[slot]);
            return Entry{node.children[slot], entries[slot]};
        };
        Entry nearest = take_next();
        const Entry* bottom = top;
        while (entered != 0) {
            // Indexing picks the nearer of the two without a branch, which the processor would often mispredict.
            const std::array pair{nearest, take_next()};
            const std::size_t nearer = pair[1].t < pair[0].t ? 1 : 0;
            nearest = pair[nearer];
            // An insertion sort puts the other among this tree node's stacked children.
            Entry* at = top;
            ++top;
            for (; at > bottom && at[-1].t < pair[1 - nearer].t; --at) *at = at[-1];
            *at = pair[1 - nearer];
        }
        child = nearest.child;
        return true;
    }

    HWY_INLINE void visit_child(std::uint32_t leaf) {
        const std::uint32_t instance = level_.instance_at(leaf);
        if (instance != none) {
            visit_instance(instance);
        } else {
            visit_leaf(leaf);
        }
    }

    HWY_NOINLINE void visit_instance(std::uint32_t index) {
        assert(instance_ == none && "a mesh's tree holds no instances, so the recursion is one deep");
        if (part_.hides(index)) return;
        const MeshInstance& instance = level_.instances[index];
        beam_.ray.max_t = max_t_;
        max_t_ = RayWalk(part_, beam_.seen_from(instance), visit_, index).run(level_.root_of(instance));
    }

    // A quick, conservative test by scalar triple products. The ray's line misses a triangle if it passes one edge on
    // the left and another on the right, each by more than the margin.
    HWY_INLINE bool may_touch(const Corners& c) const {
        const Vec3 direction = beam_.ray.direction;
        const Vec3 first = c[1] - c[0];
        const Vec3 second = c[2] - c[0];
        const Vec3 around = cross(direction, c[0] - beam_.ray.origin);
        const float u = dot(around, first);
        const float v = -dot(around, second);
        const float w = dot(direction, cross(first, second)) - u - v;
        const float slack = slack_ * (largest(abs_each(first)) + largest(abs_each(second)));
        return !(std::min({u, v, w}) < -slack && std::max({u, v, w}) > slack);
    }

    // The leaf's triangle boxes are six rows of `count` bytes, as level.fbs describes them.
    HWY_INLINE void visit_leaf(std::uint32_t index) {
        const hn::CappedTag<float, triangle_box_lanes> d;
        const hn::RebindToSigned<decltype(d)> di;
        const hn::Rebind<std::uint8_t, decltype(d)> d8;
        const Leaf& leaf = level_.leaves[index];
        const std::size_t count = leaf.triangles.count;
        const auto* rows =
            reinterpret_cast<const std::uint8_t*>(level_.triangle_boxes.data()) + std::size_t{leaf.triangles.first} * 6;
        const auto step = std::bit_cast<std::array<float, 3>>(leaf.bounds.size() * (1.0F / 255));
        const auto corner = std::bit_cast<std::array<float, 3>>(leaf.bounds.min);
        const Batch* batch = level_.batches.data() + leaf.batches.first;
        hwy::Prefetch(batch);
        for (std::size_t line = 0; line < 6 * count; line += cache_line_size) hwy::Prefetch(rows + line);
        assert(std::size_t{leaf.triangles.end()} * 6 + triangle_box_padding <= level_.triangle_boxes.size());
        // The number, within the leaf, of the first triangle of `batch`.
        std::size_t batch_start = 0;
        for (std::size_t first = 0; first < count; first += hn::Lanes(d)) {
            const auto t_at = [&](std::size_t axis, std::size_t side, float origin) HWY_ATTR {
                const auto steps = hn::PromoteTo(di, hn::LoadU(d8, rows + (axis + 3 * side) * count + first));
                const auto offset =
                    hn::MulAdd(hn::ConvertTo(d, steps), hn::Set(d, step[axis]), hn::Set(d, corner[axis] - origin));
                return hn::Mul(offset, hn::Set(d, inverse_[axis]));
            };
            auto enter = hn::Zero(d);
            std::uint32_t bits = bits_of(d, hn::And(test_slabs(d, t_at, enter), hn::FirstN(d, count - first)));
            while (bits != 0) {
                const std::size_t triangle = first + std::countr_zero(bits);
                bits &= bits - 1;
                assert(triangle >= batch_start && "triangles come in order, so `batch` only moves forward");
                while (triangle >= batch_start + batch->index_count / 3) {
                    batch_start += batch->index_count / 3;
                    ++batch;
                }
                assert(batch < level_.batches.data() + leaf.batches.end() && "a leaf's batches hold all its triangles");
                const Batch own = one_triangle_of(*batch, static_cast<std::uint32_t>(triangle - batch_start));
                const Corners corners = level_.corners(own, 0);
                if (!may_touch(corners)) continue;
                max_t_ = visit_(part_.found(corners, own, index, instance_));
                bits &= bits_of(d, hn::Le(enter, hn::Set(d, max_t_)));
            }
        }
    }

    const Part& part_;
    const LevelData& level_;
    TriangleVisitor visit_;
    Beam beam_;
    /// The instance whose mesh is being walked, or `none` in the level's own tree.
    std::uint32_t instance_;
    /// The visitor's latest limit on t.
    float max_t_;
    /// The most that the margin can change a triple product in may_touch(), for each metre of the triangle's edges.
    float slack_;
    /// For each axis, 1 if the ray runs toward lower values and so enters boxes by their high faces, and otherwise 0.
    std::array<std::size_t, 3> backward_;
    /// One over the ray's direction.
    std::array<float, 3> inverse_;
    /// The leading corner of the beam's box at t = 0. Using it as the origin has the effect of growing every box.
    std::array<float, 3> entry_origin_;
    /// The trailing corner of the beam's box at t = 0.
    std::array<float, 3> exit_origin_;
};

float walk(const Part& part, const Ray& ray, Vec3 extent, TriangleVisitor visit) {
    const Box& bounds = part.level->data().bounds;
    Beam beam{ray, extent};
    if (part.placement != nullptr) {
        beam.allow_for_rounding(part.placed(bounds));
        beam = beam.seen_from(*part.placement);
        // The matrix of a level that has been scaled flat has no inverse.
        if (!is_finite(beam.ray.origin) || !is_finite(beam.ray.direction) || !is_finite(beam.margin)) return ray.max_t;
    }
    beam.allow_for_rounding(bounds);
    return RayWalk(part, beam, visit, none).run(0);
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafbin {

float walk_along(const Part& part, const Ray& ray, Vec3 extent, TriangleVisitor visit) {
    assert(part.mesh == none);
    assert(is_finite(ray.origin) && is_finite(ray.direction) && is_finite(extent));
    if (part.level->data().tree_nodes.empty()) return ray.max_t;
    return LEAFBIN_DISPATCH(walk)(part, ray, extent, visit);
}

}  // namespace leafbin
#endif
