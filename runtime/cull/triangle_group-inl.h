// The triangles that pass from projecting to drawing. Highway includes this once for each instruction set.
#if defined(LEAFBIN_TRIANGLE_GROUP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LEAFBIN_TRIANGLE_GROUP_INL_H
#undef LEAFBIN_TRIANGLE_GROUP_INL_H
#else
#define LEAFBIN_TRIANGLE_GROUP_INL_H
#endif

#include "runtime/cull/coverage-inl.h"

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
    // `x[k][t]` is for corner k of triangle t. Positions are in pixels.
    std::array<Lanes, 3> x, y, nearness;
    // The lanes that hold a triangle to draw. The others may hold anything, NaN included.
    std::uint32_t present = 0;
    std::uint32_t two_sided = 0;
    std::uint32_t opaque = 0;
};

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
