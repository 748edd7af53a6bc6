// The walk uses the slab test: a ray is inside a box from the last of the three times that it enters a pair of faces to
// the first time that it leaves one. A node's eight children are tested at once, and so are eight of the small boxes
// around a leaf's triangles.
//
// Inside an instance or a placed level, the ray is taken to that space to find the triangles. Those are then placed, so
// that the visitor sees the same bits as it would if they were baked in.
#include <utility>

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

template <class D>
HWY_INLINE std::uint32_t bits_of(D d, hn::Mask<D> mask) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(d, mask, bytes.data());
    return bytes[0] | std::uint32_t{bytes[1]} << 8U;
}

// A ray, and how far to each side of it things count.
struct Beam {
    Ray ray;
    Vec3 margin;

    Beam seen_from(const MeshInstance& placement) const {
        const auto& [x, y, z] = placement.rows;
        const std::array columns{cross(DVec3(y.xyz()), DVec3(z.xyz())), cross(DVec3(z.xyz()), DVec3(x.xyz())),
                                 cross(DVec3(x.xyz()), DVec3(y.xyz()))};
        const double scale = 1 / dot(columns[0], DVec3(x.xyz()));
        const auto undo = [&](DVec3 v) {
            return Vec3((columns[0] * v.x + columns[1] * v.y + columns[2] * v.z) * scale);
        };
        return {{undo(DVec3(ray.origin) - DVec3{x.w, y.w, z.w}), undo(DVec3(ray.direction)), ray.max_t},
                abs_each(undo({margin.x, 0, 0})) + abs_each(undo({0, margin.y, 0})) + abs_each(undo({0, 0, margin.z}))};
    }

    // Boxes grow by more than rounding can move a slab, so that no ray slips between two of them.
    void allow_for_rounding(const Box& bounds) {
        margin = margin + Vec3{1, 1, 1} * (1e-6F * (reach_of(bounds) + largest(abs_each(ray.origin))));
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
        const float least = 1e-18F * std::max(speed, 1e-12F);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            backward_[axis] = std::signbit(direction[axis]) ? 1 : 0;
            inverse_[axis] = std::copysign(1 / std::max(std::abs(direction[axis]), least), direction[axis]);
            entry_origin_[axis] = origin[axis] + std::copysign(margin[axis], direction[axis]);
            exit_origin_[axis] = origin[axis] - std::copysign(margin[axis], direction[axis]);
        }
        slack_ = 2 * speed * (margin[0] + margin[1] + margin[2]);
    }

    /// Returns the largest t that still matters.
    float run(std::uint32_t root) {
        std::array<Entry, max_tree_depth * node_width> stack;
        Entry* top = stack.data();
        for (std::uint32_t child = root;;) {
            if (is_leaf(child)) {
                visit_child(leaf_index(child));
            } else if (descend(child, top)) {
                continue;
            }
            do {
                if (top == stack.data()) return max_t_;
            } while ((--top)->t > max_t_);
            child = top->child;
        }
    }

private:
    struct Entry {
        std::uint32_t child;
        float t;
    };

    // Starts to load a node or a leaf, since waiting for memory is most of a walk.
    HWY_INLINE void prefetch(std::uint32_t child) const {
        const auto* start = is_leaf(child) ? reinterpret_cast<const char*>(&level_.leaves[leaf_index(child)])
                                           : reinterpret_cast<const char*>(&level_.tree_nodes[child]);
        const std::size_t stride = is_leaf(child) ? sizeof(Leaf) / 4 : sizeof(Node) / 4;
        for (std::size_t part = 0; part < 4; ++part) hwy::Prefetch(start + part * stride);
    }

    // Replaces a node by the nearest child that the ray enters, and stacks the others, nearest on top. Returns false if
    // it enters none.
    HWY_INLINE bool descend(std::uint32_t& child, Entry*& top) const {
        const Node& node = level_.tree_nodes[child];
        const hn::CappedTag<float, node_width> d;
        std::array<float, node_width> entries;
        std::uint32_t entered = 0;
        const std::array sides{&node.min, &node.max};
        for (std::size_t slot = 0; slot < node_width; slot += hn::Lanes(d)) {
            const auto t_at = [&](std::size_t axis, std::size_t side, float origin) HWY_ATTR {
                return hn::Mul(hn::Sub(hn::LoadU(d, &(*sides[side])[axis][slot]), hn::Set(d, origin)),
                               hn::Set(d, inverse_[axis]));
            };
            const auto enters = [&](std::size_t axis)
                                    HWY_ATTR { return t_at(axis, backward_[axis], entry_origin_[axis]); };
            const auto exits = [&](std::size_t axis)
                                   HWY_ATTR { return t_at(axis, 1 - backward_[axis], exit_origin_[axis]); };
            const auto enter = hn::Max(hn::Max(hn::Zero(d), enters(0)), hn::Max(enters(1), enters(2)));
            const auto exit = hn::Min(hn::Min(hn::Set(d, max_t_), exits(0)), hn::Min(exits(1), exits(2)));
            hn::StoreU(enter, d, &entries[slot]);
            entered |= bits_of(d, hn::Le(enter, exit)) << slot;
        }
        entered &= (1U << node.child_count) - 1;
        if (entered == 0) return false;
        const auto take_next = [&] {
            const int slot = std::countr_zero(std::exchange(entered, entered & (entered - 1)));
            prefetch(node.children[slot]);
            return Entry{node.children[slot], entries[slot]};
        };
        Entry nearest = take_next();
        const Entry* bottom = top;
        while (entered != 0) {
            // These are swapped without a branch, which the processor would guess wrong half of the time.
            const std::array pair{nearest, take_next()};
            const std::size_t nearer = pair[1].t < pair[0].t ? 1 : 0;
            nearest = pair[nearer];
            Entry* at = top++;
            for (; at > bottom && at[-1].t < pair[1 - nearer].t; --at) *at = at[-1];
            *at = pair[1 - nearer];
        }
        child = nearest.child;
        return true;
    }

    HWY_INLINE void visit_child(std::uint32_t leaf) {
        const std::uint32_t instance = level_.instance_at(leaf);
        instance != none ? visit_instance(instance) : visit_leaf(leaf);
    }

    HWY_NOINLINE void visit_instance(std::uint32_t index) {
        if (part_.hides(index)) return;
        const MeshInstance& instance = level_.instances[index];
        beam_.ray.max_t = max_t_;
        max_t_ = RayWalk(part_, beam_.seen_from(instance), visit_, index).run(level_.root_of(instance));
    }

    // A line misses a triangle if it passes one edge on the left and another on the right, each by more than the
    // margin.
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

    HWY_INLINE void visit_leaf(std::uint32_t index) {
        const hn::CappedTag<float, 8> d;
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
        for (std::size_t line = 0; line < 6 * count; line += 64) hwy::Prefetch(rows + line);
        std::size_t batch_start = 0;
        for (std::size_t first = 0; first < count; first += hn::Lanes(d)) {
            const auto t_at = [&](std::size_t axis, std::size_t side, float origin) HWY_ATTR {
                const auto steps = hn::PromoteTo(di, hn::LoadU(d8, rows + (axis + 3 * side) * count + first));
                const auto offset =
                    hn::MulAdd(hn::ConvertTo(d, steps), hn::Set(d, step[axis]), hn::Set(d, corner[axis] - origin));
                return hn::Mul(offset, hn::Set(d, inverse_[axis]));
            };
            const auto enters = [&](std::size_t axis)
                                    HWY_ATTR { return t_at(axis, backward_[axis], entry_origin_[axis]); };
            const auto exits = [&](std::size_t axis)
                                   HWY_ATTR { return t_at(axis, 1 - backward_[axis], exit_origin_[axis]); };
            const auto enter = hn::Max(hn::Max(hn::Zero(d), enters(0)), hn::Max(enters(1), enters(2)));
            const auto exit = hn::Min(hn::Min(hn::Set(d, max_t_), exits(0)), hn::Min(exits(1), exits(2)));
            for (std::uint32_t bits = bits_of(d, hn::And(hn::Le(enter, exit), hn::FirstN(d, count - first)));
                 bits != 0;) {
                const std::size_t triangle = first + std::countr_zero(bits);
                bits &= bits - 1;
                for (; triangle >= batch_start + batch->index_count / 3; ++batch) batch_start += batch->index_count / 3;
                const Batch own{batch->bin, batch->first_index + 3 * static_cast<std::uint32_t>(triangle - batch_start),
                                3};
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
    std::uint32_t instance_;
    float max_t_;
    float slack_;
    std::array<std::size_t, 3> backward_;
    std::array<float, 3> inverse_;
    std::array<float, 3> entry_origin_;
    std::array<float, 3> exit_origin_;
};

float walk(const Part& part, const Ray& ray, Vec3 extent, TriangleVisitor visit) {
    const Box& bounds = part.level->data().bounds;
    Beam beam{ray, extent};
    if (part.placement != nullptr) {
        beam.allow_for_rounding(part.placed(bounds));
        beam = beam.seen_from(*part.placement);
        // A level that has been scaled flat has no inside to walk.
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
    return part.level->data().tree_nodes.empty() ? ray.max_t : LEAFBIN_DISPATCH(walk)(part, ray, extent, visit);
}

}  // namespace leafbin
#endif
