// What the SIMD code that reads and writes a Coverage shares. Highway includes it once for each instruction set.
//
// A register holds a *strip* of the screen that is one block wide and has as many rows as the register has lanes.
#include <cassert>

#include "runtime/cull/coverage.h"

#if defined(LEAFBIN_COVERAGE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LEAFBIN_COVERAGE_INL
#undef LEAFBIN_COVERAGE_INL
#else
#define LEAFBIN_COVERAGE_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using FloatLanes = hn::CappedTag<float, Coverage::block_height>;
constexpr FloatLanes df;
constexpr hn::RebindToSigned<FloatLanes> di;
constexpr hn::RebindToUnsigned<FloatLanes> du;
using Floats = hn::Vec<FloatLanes>;
using Ints = hn::Vec<decltype(di)>;
using Bits = hn::Vec<decltype(du)>;
using Flags = hn::Mask<FloatLanes>;

/// Things are tested this many pixels larger than they are. That covers the GPU's own rounding, and its samples when it
/// multisamples.
constexpr float test_margin = 0.75F;
/// Two depths count as equal if they differ by less than this fraction. Otherwise rounding would let a wall hide its
/// own leaf, or a decal that lies on it.
constexpr float depth_slack = 1.0F / 2048;

HWY_INLINE int lane_count() {
    return static_cast<int>(hn::Lanes(df));
}

HWY_INLINE Floats all(float value) {
    return hn::Set(df, value);
}

/// Computes a * b + c. NEON could fuse the two operations but SSE cannot, and they must round alike, so that all
/// processors with four lanes cull to the same batches.
template <class Vector>
HWY_INLINE Vector multiply_add(Vector a, Vector b, Vector c) {
#if HWY_ARCH_X86
    return hn::MulAdd(a, b, c);
#else
    return hn::Add(hn::Mul(a, b), c);
#endif
}

HWY_INLINE std::uint32_t bits_of(Flags flags) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(df, flags, bytes.data());
    return std::bit_cast<std::uint16_t>(std::array{bytes[0], bytes[1]});
}

HWY_INLINE Flags flags_of(std::uint64_t bits) {
    return hn::LoadMaskBits(df, std::bit_cast<std::array<std::uint8_t, 8>>(bits).data());
}

/// The centres of a strip's tiles, in pixels from the strip's corner.
HWY_INLINE Floats tile_xs() {
    alignas(64) static constexpr std::array<float, 16> xs{4, 12, 20, 28, 4, 12, 20, 28, 4, 12, 20, 28, 4, 12, 20, 28};
    return hn::Load(df, xs.data());
}

HWY_INLINE Floats tile_ys() {
    alignas(64) static constexpr std::array<float, 16> ys{2, 2, 2, 2, 6, 6, 6, 6, 10, 10, 10, 10, 14, 14, 14, 14};
    return hn::Load(df, ys.data());
}

/// The pixels from `first` to `last` along one axis. It is empty if `last` is the lower.
struct PixelRange {
    int first;
    int last;
};

/// The pixels whose centres are within the margin of a range, and on the screen. NaN gives them all.
HWY_INLINE PixelRange pixels_near(float low, float high, int size) {
    const auto limit = static_cast<float>(size);
    return {static_cast<int>(std::min(std::max(0.0F, low - test_margin + 0.5F), limit)),
            static_cast<int>(std::max(0.0F, std::min(limit, high + test_margin + 0.5F))) - 1};
}

/// Which tiles of the strip that starts at `start` hold any of the pixels.
HWY_INLINE Flags tiles_holding(Floats centers, int tile_size, int start, PixelRange range) {
    const int half = tile_size / 2;
    return hn::And(hn::Gt(centers, all(static_cast<float>(range.first - start - half))),
                   hn::Le(centers, all(static_cast<float>(range.last - start + half))));
}

/// Where the strip with its corner at (x, y) is, among the tiles of any of the buffer's arrays.
template <class Blocks>
HWY_INLINE auto* strip_in(Blocks& blocks, const Coverage& coverage, int x, int y) {
    assert(x >= 0 && x < coverage.width && x % Coverage::block_width == 0);
    assert(y >= 0 && y < coverage.height && y % lane_count() == 0);
    const auto row = static_cast<unsigned>(y);
    return &blocks[row / Coverage::block_height * coverage.blocks_per_row +
                   static_cast<unsigned>(x) / Coverage::block_width]
                .tiles[row % Coverage::block_height];
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
