// Projects triangles onto the screen, a register at a time. Highway includes this once for each instruction set.
#if defined(LEAFBIN_TRIANGLE_GROUP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LEAFBIN_TRIANGLE_GROUP_INL_H
#undef LEAFBIN_TRIANGLE_GROUP_INL_H
#else
#define LEAFBIN_TRIANGLE_GROUP_INL_H
#endif

#include "runtime/cull/coverage-inl.h"
#include "runtime/cull/rasteriser.h"

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {

struct alignas(64) Lanes : std::array<float, Coverage::block_height> {};

HWY_INLINE Floats load(const Lanes& from) {
    return hn::Load(df, from.data());
}

HWY_INLINE void store(Floats values, Lanes& to) {
    hn::Store(values, df, to.data());
}

// A register's worth of triangles on the screen. The masks have a bit for each.
struct Group {
    std::array<Lanes, 3> x, y, nearness;
    std::uint32_t present = 0;
    std::uint32_t two_sided = 0;
    std::uint32_t opaque = 0;
};

// The five coordinates of ClipPoint, for each corner of a register of triangles.
using ClipCorners = std::array<std::array<Lanes, 5>, 3>;

// Fills in the group's corners, and returns a bit for each triangle that must be clipped first.
HWY_INLINE std::uint32_t project(const ScreenMap& map, const MeshInstance* instance, const TriangleChunk& chunk,
                                 std::uint32_t first, Group& group, ClipCorners& clip) {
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
        store(value(map.x), clip[k][0]);
        store(value(map.y), clip[k][1]);
        store(value(map.w), clip[k][2]);
        store(value(map.nearness), clip[k][3]);
        store(value(map.past_near), clip[k][4]);
        const Floats w = load(clip[k][2]);
        const Floats scale = hn::Div(all(1), w);
        store(hn::Mul(load(clip[k][0]), scale), group.x[k]);
        store(hn::Mul(load(clip[k][1]), scale), group.y[k]);
        store(hn::Mul(load(clip[k][3]), scale), group.nearness[k]);
        const Flags ahead = hn::Ge(load(clip[k][4]), hn::Zero(df));
        const Floats band = hn::Mul(w, all(guard_band));
        all_inside = hn::And(hn::And(all_inside, ahead),
                             hn::And(hn::Lt(hn::Abs(load(clip[k][0])), band), hn::Lt(hn::Abs(load(clip[k][1])), band)));
        any_ahead = hn::Or(any_ahead, ahead);
    }
    const std::uint32_t to_clip = group.present & bits_of(hn::AndNot(all_inside, any_ahead));
    group.present &= bits_of(all_inside);
    return to_clip;
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
