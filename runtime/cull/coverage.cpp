// Tests boxes against the coverage buffer. Highway compiles this file once for each instruction set, and picks one at
// run time.
#include "runtime/cull/coverage.h"

#include "runtime/math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/cull/coverage.cpp"
#include <hwy/foreach_target.h>

#include "runtime/cull/coverage-inl.h"

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {

bool hides(const Coverage& coverage, const ScreenRect& rect) {
    if (!(rect.nearness < infinity)) return false;
    const PixelRange xs = pixels_near(rect.low.x, rect.high.x, coverage.width);
    const PixelRange ys = pixels_near(rect.low.y, rect.high.y, coverage.height);
    if (xs.last < xs.first) return true;
    // Blocks and strips are powers of two in size, so masking with the negated size rounds down to their start.
    const int first_x = xs.first & -Coverage::block_width;
    const int last_x = xs.last & -Coverage::block_width;
    const Flags first_columns = tiles_holding(tile_xs(), Coverage::tile_width, first_x, xs);
    const Flags last_columns = tiles_holding(tile_xs(), Coverage::tile_width, last_x, xs);
    const Floats nearness = all(rect.nearness * (1 + depth_slack));
    for (int y = ys.first & -lane_count(); y <= ys.last; y += lane_count()) {
        const auto floors_at = [&](int x) HWY_ATTR { return hn::Load(df, strip_in(coverage.floors, coverage, x, y)); };
        Floats farthest = hn::Min(hn::IfThenElse(first_columns, floors_at(first_x), all(infinity)),
                                  hn::IfThenElse(last_columns, floors_at(last_x), all(infinity)));
        for (int x = first_x + Coverage::block_width; x < last_x; x += Coverage::block_width)
            farthest = hn::Min(farthest, floors_at(x));
        if (!hn::AllFalse(df,
                          hn::And(tiles_holding(tile_ys(), Coverage::tile_height, y, ys), hn::Le(farthest, nearness))))
            return false;
    }
    return true;
}

// Rewrites one of a ScreenMap's plane equations, so that it takes points of an instance's mesh, or of the level if
// there is no instance. `start_from_anchor` is where the origin of those points is, measured from the map's anchor.
HWY_INLINE Vec4 from_start(Vec4 plane, const MeshInstance* instance, Vec3 start_from_anchor) {
    const Vec3 normal = instance == nullptr ? plane.xyz()
                                            : instance->rows[0].xyz() * plane.x + instance->rows[1].xyz() * plane.y +
                                                  instance->rows[2].xyz() * plane.z;
    return {normal.x, normal.y, normal.z, dot(plane.xyz(), start_from_anchor) + plane.w};
}

std::uint32_t test_all_children(const Coverage& coverage, const ScreenMap& map, const Node& node,
                                const MeshInstance* instance, std::uint32_t children,
                                std::array<ScreenRect, node_width>& rects) {
    const hn::CappedTag<float, node_width> d;
    const Vec3 start = instance == nullptr ? map.anchor : Vec3{};
    const Vec3 offset = instance == nullptr ? Vec3{} : instance->place({}) - map.anchor;
    const Vec4 to_x = from_start(map.x, instance, offset);
    const Vec4 to_y = from_start(map.y, instance, offset);
    const Vec4 to_w = from_start(map.w, instance, offset);
    const Vec4 to_nearness = from_start(map.nearness, instance, offset);
    const Vec4 to_past_near = from_start(map.past_near, instance, offset);
    // The fields of each child's ScreenRect.
    std::array<float, node_width> low_xs;
    std::array<float, node_width> low_ys;
    std::array<float, node_width> high_xs;
    std::array<float, node_width> high_ys;
    std::array<float, node_width> nearnesses;
    for (std::size_t slot = 0; slot < node_width; slot += hn::Lanes(d)) {
        auto low_x = hn::Set(d, infinity);
        auto low_y = low_x;
        auto high_x = hn::Neg(low_x);
        auto high_y = high_x;
        auto nearest = hn::Zero(d);
        auto least_ahead = low_x;
        HWY_UNROLL(8)
        for (unsigned corner = 0; corner < 8; ++corner) {
            const auto along = [&](unsigned axis) HWY_ATTR {
                const auto& sides = ((corner >> axis) & 1U) != 0 ? node.max : node.min;
                return hn::Sub(hn::LoadU(d, &sides[axis][slot]), hn::Set(d, start[axis]));
            };
            const auto value = [&](Vec4 plane) HWY_ATTR {
                return multiply_add(along(0), hn::Set(d, plane.x),
                                    multiply_add(along(1), hn::Set(d, plane.y),
                                                 multiply_add(along(2), hn::Set(d, plane.z), hn::Set(d, plane.w))));
            };
            const auto scale = hn::Div(hn::Set(d, 1), value(to_w));
            const auto x = hn::Mul(value(to_x), scale);
            const auto y = hn::Mul(value(to_y), scale);
            low_x = hn::Min(low_x, x);
            low_y = hn::Min(low_y, y);
            high_x = hn::Max(high_x, x);
            high_y = hn::Max(high_y, y);
            nearest = hn::Max(nearest, hn::Mul(value(to_nearness), scale));
            // An oblique near plane can have points behind the eye on its far side.
            least_ahead = hn::Min(least_ahead, hn::Min(value(to_w), value(to_past_near)));
        }
        hn::StoreU(low_x, d, &low_xs[slot]);
        hn::StoreU(low_y, d, &low_ys[slot]);
        hn::StoreU(high_x, d, &high_xs[slot]);
        hn::StoreU(high_y, d, &high_ys[slot]);
        hn::StoreU(hn::IfThenElse(hn::Gt(least_ahead, hn::Zero(d)), nearest, hn::Set(d, infinity)), d,
                   &nearnesses[slot]);
    }
    for (std::uint32_t left = children; left != 0; left &= left - 1) {
        const int slot = std::countr_zero(left);
        rects[slot] = {{low_xs[slot], low_ys[slot]}, {high_xs[slot], high_ys[slot]}, nearnesses[slot]};
        if (hides(coverage, rects[slot])) children ^= 1U << slot;
    }
    return children;
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafbin {

bool is_hidden(const Coverage& coverage, const ScreenRect& rect) {
    return LEAFBIN_DISPATCH(hides)(coverage, rect);
}

std::uint32_t test_children(const Coverage& coverage, const ScreenMap& map, const Node& node,
                            const MeshInstance* instance, std::uint32_t children,
                            std::array<ScreenRect, node_width>& rects) {
    return LEAFBIN_DISPATCH(test_all_children)(coverage, map, node, instance, children, rects);
}

}  // namespace leafbin
#endif
