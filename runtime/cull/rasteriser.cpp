// Projects triangles onto the screen a SIMD register at a time, clips the few that cross the near plane or the guard
// band, and hands them all to draw_group(). Highway compiles this file once for each instruction set.
#include "runtime/cull/rasteriser.h"

#include <cassert>

#include "runtime/math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/cull/rasteriser.cpp"
#include <hwy/foreach_target.h>

#include "runtime/cull/draw_group-inl.h"

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {

// A ClipPoint for each triangle of a register.
struct ClipLanes {
    Lanes x, y, w, nearness, past_near;
};
using ClipCorners = std::array<ClipLanes, 3>;

// A clipped polygon is drawn as a fan, this many triangles at a time. Every instruction set has as many lanes.
constexpr std::uint32_t fan_lanes = 4;

// Fills in the group's corners, and returns a bit for each triangle that must be clipped first.
HWY_INLINE std::uint32_t project(const ScreenMap& map, const MeshInstance* instance, const TriangleChunk& chunk,
                                 std::uint32_t first, Group& group, ClipCorners& clip) {
    assert(first + lane_count() <= TriangleChunk::capacity && "whole registers are loaded, even past the count");
    Flags all_inside = flags_of(~0ULL);
    Flags any_ahead = flags_of(0);
    for (std::size_t k = 0; k < 3; ++k) {
        Floats x;
        Floats y;
        Floats z;
        Floats unused;
        hn::LoadInterleaved4(df, &chunk.corners[k][first].x, x, y, z, unused);
        const auto value = [&](const Vec4& plane) HWY_ATTR {
            return multiply_add(x, all(plane.x),
                                multiply_add(y, all(plane.y), multiply_add(z, all(plane.z), all(plane.w))));
        };
        if (instance != nullptr) {
            const Floats placed_x = value(instance->rows[0]);
            const Floats placed_y = value(instance->rows[1]);
            z = value(instance->rows[2]);
            x = placed_x;
            y = placed_y;
        }
        x = hn::Sub(x, all(map.anchor.x));
        y = hn::Sub(y, all(map.anchor.y));
        z = hn::Sub(z, all(map.anchor.z));
        store(value(map.x), clip[k].x);
        store(value(map.y), clip[k].y);
        store(value(map.w), clip[k].w);
        store(value(map.nearness), clip[k].nearness);
        store(value(map.past_near), clip[k].past_near);
        const Floats w = load(clip[k].w);
        const Floats scale = hn::Div(all(1), w);
        store(hn::Mul(load(clip[k].x), scale), group.x[k]);
        store(hn::Mul(load(clip[k].y), scale), group.y[k]);
        store(hn::Mul(load(clip[k].nearness), scale), group.nearness[k]);
        const Flags ahead = hn::Ge(load(clip[k].past_near), hn::Zero(df));
        const Floats band = hn::Mul(w, all(guard_band));
        all_inside = hn::And(hn::And(all_inside, ahead),
                             hn::And(hn::Lt(hn::Abs(load(clip[k].x)), band), hn::Lt(hn::Abs(load(clip[k].y)), band)));
        any_ahead = hn::Or(any_ahead, ahead);
    }
    const std::uint32_t to_clip = group.present & bits_of(hn::AndNot(all_inside, any_ahead));
    group.present &= bits_of(all_inside);
    return to_clip;
}

// Clips triangle t, and draws what is left of it. Returns whether that may show.
HWY_NOINLINE bool draw_clipped(Coverage& coverage, const ClipCorners& clip, int t, const Group& of, float front) {
    const auto corner = [&](std::size_t k) {
        return ClipPoint{clip[k].x[t], clip[k].y[t], clip[k].w[t], clip[k].nearness[t], clip[k].past_near[t]};
    };
    const ClippedPolygon polygon = clip_triangle(
        {corner(0), corner(1), corner(2)}, {static_cast<float>(coverage.width), static_cast<float>(coverage.height)});
    // Rounding can defeat clipping when the triangle passes through the eye. It is then kept, and hides nothing.
    const auto is_sound = [](Vec3 p) {
        return std::abs(p.x) < 2 * guard_band && std::abs(p.y) < 2 * guard_band && p.z >= 0 && p.z < infinity;
    };
    if (!std::all_of(polygon.corners.begin(), polygon.corners.begin() + polygon.count, is_sound)) return true;
    bool shows = false;
    for (std::uint32_t next = 2; next < polygon.count;) {
        constexpr std::uint32_t every_lane = (1U << fan_lanes) - 1;
        Group fan{.two_sided = ((of.two_sided >> t) & 1U) * every_lane, .opaque = ((of.opaque >> t) & 1U) * every_lane};
        for (std::uint32_t lane = 0; lane < fan_lanes && next < polygon.count; ++lane, ++next) {
            for (std::uint32_t k = 0; k < 3; ++k) {
                const Vec3 p = polygon.corners[k == 0 ? 0 : next + k - 2];
                fan.x[k][lane] = p.x;
                fan.y[k][lane] = p.y;
                fan.nearness[k][lane] = p.z;
            }
            fan.present |= 1U << lane;
        }
        shows |= draw_group(coverage, fan, front) != 0;
    }
    return shows;
}

std::uint64_t draw_chunk(Coverage& coverage, const ScreenMap& map, const MeshInstance* instance,
                         const TriangleChunk& chunk) {
    const bool is_instance_mirrored = instance != nullptr && instance->is_mirrored();
    const float front = map.is_mirrored != is_instance_mirrored ? -1 : 1;
    const auto lanes = static_cast<std::uint32_t>(lane_count());
    std::uint64_t showing = 0;
    for (std::uint32_t first = 0; first < chunk.count; first += lanes) {
        Group group;
        group.present = (1U << std::min(lanes, chunk.count - first)) - 1;
        group.two_sided = static_cast<std::uint32_t>(chunk.two_sided >> first) & group.present;
        group.opaque = static_cast<std::uint32_t>(chunk.opaque >> first) & group.present;
        ClipCorners clip;
        const std::uint32_t to_clip = project(map, instance, chunk, first, group, clip);
        for (std::uint32_t rest = to_clip; rest != 0; rest &= rest - 1) {
            const int t = std::countr_zero(rest);
            showing |= (draw_clipped(coverage, clip, t, group, front) ? 1ULL : 0ULL) << (first + t);
        }
        showing |= std::uint64_t{draw_group(coverage, group, front)} << first;
    }
    return showing;
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafbin {

std::uint64_t rasterise(Coverage& coverage, const ScreenMap& map, const MeshInstance* instance,
                        const TriangleChunk& chunk) {
    assert(chunk.count <= TriangleChunk::capacity);
    return LEAFBIN_DISPATCH(draw_chunk)(coverage, map, instance, chunk);
}

}  // namespace leafbin
#endif
