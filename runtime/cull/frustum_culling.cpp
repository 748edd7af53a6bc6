// A box is outside the frustum if its innermost corner is outside any one plane, and inside if its outermost corner is
// inside all of them. All eight children of a tree node are tested against a plane at once.
#include "runtime/cull/frustum_culling.h"

#include "runtime/math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/cull/frustum_culling.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Clears the bits of the children that the plane rules out.
HWY_INLINE void cull_by_plane(const Node& node, const Vec4& plane, ChildrenInFrustum& result) {
    const hn::CappedTag<float, node_width> d;
    const Vec3 normal = plane.xyz();
    for (std::size_t slot = 0; slot < node_width; slot += hn::Lanes(d)) {
        auto least = hn::Set(d, plane.w);
        auto most = least;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const auto low = hn::Mul(hn::LoadU(d, &node.min[axis][slot]), hn::Set(d, normal[axis]));
            const auto high = hn::Mul(hn::LoadU(d, &node.max[axis][slot]), hn::Set(d, normal[axis]));
            least = hn::Add(least, hn::Min(low, high));
            most = hn::Add(most, hn::Max(low, high));
        }
        std::array<std::uint8_t, 8> bits{};
        hn::StoreMaskBits(d, hn::Lt(least, hn::Zero(d)), bits.data());
        result.inside &= ~(std::uint32_t{bits[0]} << slot);
        hn::StoreMaskBits(d, hn::Lt(most, hn::Zero(d)), bits.data());
        result.touching &= ~(std::uint32_t{bits[0]} << slot);
    }
}

ChildrenInFrustum cull_by_planes(const Node& node, const Frustum& frustum) {
    static_assert(node_width <= 8, "a mask of children is read from one byte");
    const std::uint32_t children = all_children_of(node);
    ChildrenInFrustum result{children, children};
    for (const Vec4& plane : frustum) cull_by_plane(node, plane, result);
    return result;
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafbin {

ChildrenInFrustum cull_children(const Node& node, const Frustum& frustum) {
    return LEAFBIN_DISPATCH(cull_by_planes)(node, frustum);
}

}  // namespace leafbin
#endif
