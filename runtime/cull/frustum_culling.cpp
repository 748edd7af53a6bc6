// A box is outside the frustum if its innermost corner is outside any one plane. All eight children of a node are
// tested against a plane at once. Two shortcuts are from Assarsson and Moller, "Optimized View Frustum Culling
// Algorithms for Bounding Boxes": planes that the parent is wholly inside are skipped, and the plane that last rejected
// a node's children is tried first.
#include "runtime/cull/frustum_culling.h"

#include "runtime/math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/cull/frustum_culling.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Returns a bit for each child that is wholly outside the plane.
HWY_INLINE std::uint32_t cull_by_plane(const Node& node, const Vec4& plane, std::uint32_t plane_bit,
                                       ChildPlanes& result) {
    const hn::CappedTag<float, node_width> d;
    const hn::RebindToSigned<decltype(d)> di;
    const Vec3 normal = plane.xyz();
    std::uint32_t outside = 0;
    for (std::size_t slot = 0; slot < node_width; slot += hn::Lanes(d)) {
        auto least = hn::Set(d, plane.w);
        auto most = least;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const auto low = hn::Mul(hn::LoadU(d, &node.min[axis][slot]), hn::Set(d, normal[axis]));
            const auto high = hn::Mul(hn::LoadU(d, &node.max[axis][slot]), hn::Set(d, normal[axis]));
            least = hn::Add(least, hn::Min(low, high));
            most = hn::Add(most, hn::Max(low, high));
        }
        const auto cut = hn::RebindMask(di, hn::Lt(least, hn::Zero(d)));
        const auto bit = hn::IfThenElseZero(cut, hn::Set(di, static_cast<std::int32_t>(plane_bit)));
        hn::StoreU(hn::Or(hn::LoadU(di, &result.cutting[slot]), bit), di, &result.cutting[slot]);
        std::array<std::uint8_t, 8> bits{};
        hn::StoreMaskBits(d, hn::Lt(most, hn::Zero(d)), bits.data());
        outside |= std::uint32_t{bits[0]} << slot;
    }
    return outside;
}

ChildPlanes cull_by_planes(const Node& node, const Frustum& frustum, std::uint32_t plane_mask,
                           std::uint8_t& first_plane) {
    ChildPlanes result{(1U << node.child_count) - 1, {}};
    for (std::uint32_t left = plane_mask; left != 0;) {
        const auto plane =
            ((left >> first_plane) & 1U) != 0 ? first_plane : static_cast<std::uint8_t>(std::countr_zero(left));
        left &= ~(1U << plane);
        result.touching &= ~cull_by_plane(node, frustum[plane], 1U << plane, result);
        if (result.touching == 0) {
            first_plane = plane;
            break;
        }
    }
    return result;
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafbin {

ChildPlanes cull_children(const Node& node, const Frustum& frustum, std::uint32_t plane_mask,
                          std::uint8_t& first_plane) {
    return LEAFBIN_DISPATCH(cull_by_planes)(node, frustum, plane_mask, first_plane);
}

}  // namespace leafbin
#endif
