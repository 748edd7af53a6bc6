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

// A plane equation for points of an instance's mesh, or of the level itself, that are measured from `start`.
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
    const std::array planes{from_start(map.x, instance, offset), from_start(map.y, instance, offset),
                            from_start(map.w, instance, offset), from_start(map.nearness, instance, offset),
                            from_start(map.past_near, instance, offset)};
    std::array<std::array<float, node_width>, 5> found;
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
                return hn::Sub(hn::LoadU(d, &(((corner >> axis) & 1U) != 0 ? node.max : node.min)[axis][slot]),
                               hn::Set(d, start[axis]));
            };
            const auto value = [&](Vec4 plane) HWY_ATTR {
                return multiply_add(along(0), hn::Set(d, plane.x),
                                    multiply_add(along(1), hn::Set(d, plane.y),
                                                 multiply_add(along(2), hn::Set(d, plane.z), hn::Set(d, plane.w))));
            };
            const auto scale = hn::Div(hn::Set(d, 1), value(planes[2]));
            const auto x = hn::Mul(value(planes[0]), scale);
            const auto y = hn::Mul(value(planes[1]), scale);
            low_x = hn::Min(low_x, x);
            low_y = hn::Min(low_y, y);
            high_x = hn::Max(high_x, x);
            high_y = hn::Max(high_y, y);
            nearest = hn::Max(nearest, hn::Mul(value(planes[3]), scale));
            // An oblique near plane can have points behind the eye on its far side.
            least_ahead = hn::Min(least_ahead, hn::Min(value(planes[2]), value(planes[4])));
        }
        hn::StoreU(low_x, d, &found[0][slot]);
        hn::StoreU(low_y, d, &found[1][slot]);
        hn::StoreU(high_x, d, &found[2][slot]);
        hn::StoreU(high_y, d, &found[3][slot]);
        hn::StoreU(hn::IfThenElse(hn::Gt(least_ahead, hn::Zero(d)), nearest, hn::Set(d, infinity)), d, &found[4][slot]);
    }
    for (std::uint32_t left = children; left != 0; left &= left - 1) {
        const int slot = std::countr_zero(left);
        rects[slot] = {{found[0][slot], found[1][slot]}, {found[2][slot], found[3][slot]}, found[4][slot]};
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
