// The walk uses the slab test: a ray is inside a box from the last of the three times that it enters a pair of faces to
// the first time that it leaves one. A node's eight children are tested at once, and so are up to 16 of the small boxes
// around a leaf's triangles.
//
// Inside an instance, the ray is taken to the mesh's own space to find the triangles. Those are then placed, so that
// the visitor sees the same bits as it would if they were baked in.
#include "runtime/query/ray_walk.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/query/ray_walk.cpp"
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

class RayWalk {
public:
    RayWalk(const LevelData& level, const Ray& ray, float margin, TriangleVisitor& visitor, std::uint32_t instance)
        : level_(level), visitor_(visitor), ray_(ray), margin_(margin), instance_(instance), max_t_(ray.max_t) {
        const float least = 1e-18F * std::max(largest(abs_each(ray.direction)), 1e-12F);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            backward_[axis] = ray.direction[axis] < 0;
            const float sign = backward_[axis] ? -1 : 1;
            inverse_[axis] = sign / std::max(std::abs(ray.direction[axis]), least);
            entry_origin_[axis] = ray.origin[axis] + margin * sign;
            exit_origin_[axis] = ray.origin[axis] - margin * sign;
        }
    }

    /// Returns the largest t that still matters.
    float run(std::uint32_t root) {
        std::array<Entry, max_tree_depth * node_width> stack;
        stack[0] = {root, 0};
        for (std::size_t size = 1; size > 0;) {
            const Entry entry = stack[--size];
            if (entry.t > max_t_) continue;
            if (!is_leaf(entry.child)) {
                size += push_children(level_.nodes[entry.child], &stack[size]);
            } else if (const std::uint32_t instance = level_.instance_at(leaf_index(entry.child)); instance != none) {
                visit_instance(instance);
            } else {
                visit_leaf(leaf_index(entry.child));
            }
        }
        return max_t_;
    }

private:
    struct Entry {
        std::uint32_t child;
        float t;
    };

    // Writes the children that the ray enters, nearest last.
    HWY_INLINE std::size_t push_children(const Node& node, Entry* to) const {
        const hn::CappedTag<float, node_width> d;
        std::array<float, node_width> entries;
        std::uint32_t entered = 0;
        for (std::size_t slot = 0; slot < node_width; slot += hn::Lanes(d)) {
            auto enter = hn::Zero(d);
            auto exit = hn::Set(d, max_t_);
            for (std::size_t axis = 0; axis < 3; ++axis) {
                const auto t_at = [&](const auto& sides, float origin) HWY_ATTR {
                    return hn::Mul(hn::Sub(hn::LoadU(d, &sides[axis][slot]), hn::Set(d, origin)),
                                   hn::Set(d, inverse_[axis]));
                };
                enter = hn::Max(enter, t_at(backward_[axis] ? node.max : node.min, entry_origin_[axis]));
                exit = hn::Min(exit, t_at(backward_[axis] ? node.min : node.max, exit_origin_[axis]));
            }
            hn::StoreU(enter, d, &entries[slot]);
            entered |= bits_of(d, hn::Le(enter, exit)) << slot;
        }
        std::size_t count = 0;
        for (entered &= (1U << node.child_count) - 1; entered != 0; entered &= entered - 1) {
            const int slot = std::countr_zero(entered);
            std::size_t at = count++;
            for (; at > 0 && to[at - 1].t < entries[slot]; --at) to[at] = to[at - 1];
            to[at] = {node.children[slot], entries[slot]};
        }
        return count;
    }

    void visit_instance(std::uint32_t index) {
        const MeshInstance& instance = level_.instances[index];
        const auto& [x, y, z] = instance.rows;
        const std::array columns{cross(DVec3(y.xyz()), DVec3(z.xyz())), cross(DVec3(z.xyz()), DVec3(x.xyz())),
                                 cross(DVec3(x.xyz()), DVec3(y.xyz()))};
        const double determinant = dot(columns[0], DVec3(x.xyz()));
        const auto to_mesh = [&](DVec3 v) {
            return Vec3((columns[0] * v.x + columns[1] * v.y + columns[2] * v.z) / determinant);
        };
        const Ray local{to_mesh(DVec3(ray_.origin) - DVec3{x.w, y.w, z.w}), to_mesh(DVec3(ray_.direction)), max_t_};
        const float stretch =
            largest(abs_each(to_mesh({1, 0, 0})) + abs_each(to_mesh({0, 1, 0})) + abs_each(to_mesh({0, 0, 1})));
        max_t_ = RayWalk(level_, local, margin_ * stretch, visitor_, index).run(level_.root_of(instance));
    }

    HWY_INLINE FoundTriangle found(const Batch& triangle, std::uint32_t leaf) const {
        const Corners corners = level_.corners(triangle, 0);
        const std::uint32_t material = level_.bins[triangle.bin].material;
        if (instance_ == none) return {corners, material, leaf, triangle};
        return {placed_corners(level_.instances[instance_], corners), material, level_.first_instance_leaf + instance_,
                triangle, instance_};
    }

    HWY_INLINE void visit_leaf(std::uint32_t index) {
        const hn::CappedTag<float, 16> d;
        const hn::RebindToSigned<decltype(d)> di;
        const hn::Rebind<std::uint8_t, decltype(d)> d8;
        const Leaf& leaf = level_.leaves[index];
        const std::size_t count = leaf.triangles.count;
        const auto* rows =
            reinterpret_cast<const std::uint8_t*>(level_.triangle_boxes.data()) + std::size_t{leaf.triangles.first} * 6;
        const Vec3 step = leaf.bounds.size() * (1.0F / 255);
        const Batch* batch = level_.batches.data() + leaf.batches.first;
        std::size_t batch_start = 0;
        for (std::size_t first = 0; first < count; first += hn::Lanes(d)) {
            auto enter = hn::Zero(d);
            auto exit = hn::Set(d, max_t_);
            for (std::size_t axis = 0; axis < 3; ++axis) {
                const auto t_at = [&](bool high, float origin) HWY_ATTR {
                    const auto steps = hn::PromoteTo(di, hn::LoadU(d8, rows + (axis + (high ? 3 : 0)) * count + first));
                    const auto offset = hn::MulAdd(hn::ConvertTo(d, steps), hn::Set(d, step[axis]),
                                                   hn::Set(d, leaf.bounds.min[axis] - origin));
                    return hn::Mul(offset, hn::Set(d, inverse_[axis]));
                };
                enter = hn::Max(enter, t_at(backward_[axis], entry_origin_[axis]));
                exit = hn::Min(exit, t_at(!backward_[axis], exit_origin_[axis]));
            }
            const auto entered = hn::And(hn::Le(enter, exit), hn::FirstN(d, count - first));
            for (std::uint32_t bits = bits_of(d, entered); bits != 0 && max_t_ >= 0; bits &= bits - 1) {
                const std::size_t triangle = first + std::countr_zero(bits);
                for (; triangle >= batch_start + batch->index_count / 3; ++batch) batch_start += batch->index_count / 3;
                if (!level_.materials[level_.bins[batch->bin].material].is_solid) continue;
                const std::uint32_t first_index =
                    batch->first_index + 3 * static_cast<std::uint32_t>(triangle - batch_start);
                max_t_ = visitor_.visit(found({batch->bin, first_index, 3}, index));
            }
        }
    }

    const LevelData& level_;
    TriangleVisitor& visitor_;
    Ray ray_;
    float margin_;
    std::uint32_t instance_;
    float max_t_;
    std::array<bool, 3> backward_{};
    std::array<float, 3> inverse_{};
    std::array<float, 3> entry_origin_{};
    std::array<float, 3> exit_origin_{};
};

void walk(const LevelData& level, const Ray& ray, float radius, TriangleVisitor& visitor) {
    // Boxes also grow by more than rounding can move a slab, so that no ray slips between two of them.
    const float margin = radius + 1e-6F * (reach_of(level.bounds) + largest(abs_each(ray.origin)));
    RayWalk(level, ray, margin, visitor, none).run(0);
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafbin {

HWY_EXPORT(walk);

void walk_ray(const LevelData& level, const Ray& ray, float radius, TriangleVisitor& visitor) {
    if (level.nodes.empty() || !is_finite(ray.origin) || !is_finite(ray.direction) || !(ray.max_t >= 0)) return;
    HWY_DYNAMIC_DISPATCH(walk)(level, ray, radius, visitor);
}

}  // namespace leafbin
#endif
