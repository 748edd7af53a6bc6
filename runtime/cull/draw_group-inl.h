// Draws triangles that are already on the screen into the coverage buffer. Highway includes this once for each
// instruction set, in rasteriser.cpp alone.
//
// Triangles are set up a register at a time. Each lane of a register then stands for a row of pixels, in which shifts
// turn the two ends of a triangle's span into bits, and one shuffle regroups the rows into tiles.
//
// A large triangle is drawn by itself, with a depth for each tile. Small ones would spend most of their time on depth,
// so all that touch a strip are drawn into one mask, which is merged once at the depth of the farthest.
#if defined(LEAFBIN_DRAW_GROUP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef LEAFBIN_DRAW_GROUP_INL_H
#undef LEAFBIN_DRAW_GROUP_INL_H
#else
#define LEAFBIN_DRAW_GROUP_INL_H
#endif

#include "runtime/cull/triangle_group-inl.h"

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {

// A triangle is small if its bounding rectangle is narrower and lower than these sizes, in pixels.
constexpr float small_width = 64;
constexpr float small_height = 48;

// A GPU rounds corners to 1/256 of a pixel, which can turn a sliver that faces away to face the camera. So a triangle
// is kept until its doubled area is below 0 by this many pixels times the sum of its width and height.
constexpr float facing_margin = 1.0F / 128;
// A triangle that is thinner than rounding has no inside that can be trusted. It occludes only if its doubled area is
// above this many pixels times the sum of its width and height.
constexpr float least_thickness = 1.0F / 512;
// A horizontal edge is taken to rise by this many pixels, so that its slope is finite.
constexpr float least_rise = 1.0F / 4096;
// A bound on the rounding error of a depth plane, as a share of the sizes of the terms that are added up in it.
constexpr float plane_rounding = 1e-6F;
// A triangle is tested at this many times DepthPlane::spread in front of its plane, to allow for `test_margin`.
constexpr float test_spreads = 1.25F;

// The edges and bounds of a Group's triangles. Each triangle is what lies right of lines 0 and 1 and left of lines 2
// and 3, so one of its three edges is there twice. A line is x = slope * y + offset.
struct Edges {
    std::array<Lanes, 4> slopes, offsets;
    Lanes low_x, high_x, low_y, high_y, farthest, nearest;
};

// A band is one row of strips, right across the screen. These point to its first tile in each array of the buffer.
struct Band {
    float* floors;
    float* mask_depths;
    std::uint32_t* masks;
};

// How far into a Band's arrays the strip at pixel x is.
HWY_INLINE int strip_offset(int x) {
    static_assert(Coverage::block_width == 2 * Coverage::block_height, "a block has one tile for every two columns");
    assert(x >= 0 && x % Coverage::block_width == 0);
    return x >> 1;
}

HWY_INLINE Band band_at(Coverage& coverage, int y) {
    return {strip_in(coverage.floors, coverage, 0, y), strip_in(coverage.mask_depths, coverage, 0, y),
            strip_in(coverage.masks, coverage, 0, y)};
}

// Returns a mask of bit n and all above it, for any n from 0. AVX2's shift already gives 0 for a count above 31.
HWY_INLINE Bits bits_from(Ints n) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
    return hn::Shl(hn::Set(du, ~0U), hn::BitCast(du, n));
#else
    const Bits shifted = hn::Shl(hn::Set(du, ~0U), hn::BitCast(du, hn::Min(n, hn::Set(di, 31))));
    return hn::IfThenZeroElse(hn::RebindMask(du, hn::Gt(n, hn::Set(di, 31))), shifted);
#endif
}

HWY_INLINE Floats line_at(const Edges& e, std::size_t line, int t, Floats y) {
    return multiply_add(y, all(e.slopes[line][t]), all(e.offsets[line][t]));
}

// Adding 1.5 * 2^23 to a float rounds it to a whole number, which can then be read from the low bits of the sum.
constexpr float rounder = 0x1.8p23F;

// Finds the first pixel that a triangle covers on each row, and the one after its last, each plus the rounder.
HWY_INLINE void find_spans(const Edges& e, int t, Floats rows, Floats& left, Floats& right) {
    left = hn::Add(hn::Max(line_at(e, 0, t, rows), line_at(e, 1, t, rows)), all(rounder));
    right = hn::Add(hn::Min(line_at(e, 2, t, rows), line_at(e, 3, t, rows)), all(rounder));
}

HWY_INLINE Bits pixels_between(Floats left, Floats right, int x) {
    const Ints start = hn::Set(di, std::bit_cast<int>(rounder) + x);
    const auto from = [&](Floats end)
                          HWY_ATTR { return bits_from(hn::Sub(hn::Max(hn::BitCast(di, end), start), start)); };
    return hn::AndNot(from(right), from(left));
}

HWY_INLINE Floats row_centers(int y) {
    return hn::Add(hn::Iota(df, 0.5F), all(static_cast<float>(y)));
}

// Adds newly covered pixels, given row by row, to the strip at x.
HWY_INLINE void merge(Band band, int x, Bits rows, Floats nearness) {
    alignas(16) static constexpr std::array<std::uint32_t, 4> rows_to_tiles{0x0C080400, 0x0D090501, 0x0E0A0602,
                                                                            0x0F0B0703};
    const auto is = [](Bits mask, std::uint32_t bits)
                        HWY_ATTR { return hn::RebindMask(df, hn::Eq(mask, hn::Set(du, bits))); };
    float* floors = band.floors + strip_offset(x);
    float* mask_depths = band.mask_depths + strip_offset(x);
    std::uint32_t* masks = band.masks + strip_offset(x);
    const Bits pixels = hn::TableLookupBytes(rows, hn::LoadDup128(du, rows_to_tiles.data()));
    const Floats floor = hn::Load(df, floors);
    const Floats old_depth = hn::Load(df, mask_depths);
    const Bits old_mask = hn::Load(du, masks);
    const Flags active = hn::AndNot(is(pixels, 0), hn::Gt(nearness, floor));
    // The old mask is dropped if the new pixels cover it. It is also dropped if they are further in front of it than it
    // is in front of the floor, which is the paper's heuristic for discarding the working layer.
    const Flags restarts = hn::And(active, hn::Or(is(hn::AndNot(pixels, old_mask), 0),
                                                  hn::Gt(hn::Add(nearness, floor), hn::Add(old_depth, old_depth))));
    const Floats mask_depth =
        hn::IfThenElse(restarts, nearness, hn::IfThenElse(active, hn::Min(nearness, old_depth), old_depth));
    const Bits mask = hn::Or(hn::IfThenZeroElse(hn::RebindMask(du, restarts), old_mask),
                             hn::IfThenElseZero(hn::RebindMask(du, active), pixels));
    const Flags filled = is(mask, ~0U);
    hn::Store(hn::IfThenElse(filled, mask_depth, floor), df, floors);
    hn::Store(mask_depth, df, mask_depths);
    hn::Store(hn::IfThenZeroElse(hn::RebindMask(du, filled), mask), du, masks);
}

// A triangle's nearness at pixel (x, y) is per_x * x + per_y * y + at_zero.
struct DepthPlane {
    float per_x = 0, per_y = 0, at_zero = 0;
    // The most that the nearness anywhere in a tile can differ from that at the tile's centre.
    float spread = infinity;
};

HWY_INLINE DepthPlane plane_of(const Group& g, int t, float nearest) {
    const Vec3 first{g.x[0][t], g.y[0][t], g.nearness[0][t]};
    const Vec3 a = Vec3{g.x[1][t], g.y[1][t], g.nearness[1][t]} - first;
    const Vec3 b = Vec3{g.x[2][t], g.y[2][t], g.nearness[2][t]} - first;
    const Vec3 normal = cross(a, b);
    // The plane of a sliver is mostly rounding error, so the depths of its corners are used instead.
    if (!(std::abs(normal.z) * 4 > std::abs(a.x) + std::abs(a.y) + std::abs(b.x) + std::abs(b.y))) return {};
    const Vec3 slope = normal * (-1 / normal.z);
    const float rounding = plane_rounding * (nearest + std::abs(slope.x * first.x) + std::abs(slope.y * first.y));
    return {.per_x = slope.x,
            .per_y = slope.y,
            .at_zero = first.z - slope.x * first.x - slope.y * first.y,
            .spread = std::abs(slope.x) * (Coverage::tile_width / 2.0F) +
                      std::abs(slope.y) * (Coverage::tile_height / 2.0F) + rounding};
}

// pixels_near() for a register of ranges.
HWY_INLINE void pixels_near(Floats low, Floats high, int size, Ints& first, Ints& last) {
    const auto to_pixel = [&](Floats at) HWY_ATTR {
        const Floats within = hn::Min(hn::Max(at, hn::Zero(df)), all(static_cast<float>(size)));
        return hn::Sub(hn::BitCast(di, hn::Add(within, all(rounder))), hn::Set(di, std::bit_cast<int>(rounder)));
    };
    first = to_pixel(hn::Sub(low, all(test_margin)));
    last = hn::Sub(to_pixel(hn::Add(high, all(test_margin))), hn::Set(di, 1));
}

// For as many bands as a register has lanes, the columns that a triangle comes near, and those that it surely fills.
struct BandColumns {
    alignas(64) std::array<int, Coverage::block_height> first, last, first_filled, last_filled;
};

HWY_INLINE void find_columns(const Edges& e, int t, int first_y, int width, BandColumns& columns) {
    // A band's outermost pixel centres are half a pixel inside it, and `test_margin` reaches this far outside it.
    constexpr float overhang = test_margin - 0.5F;
    const Floats bottoms = multiply_add(hn::Iota(df, 0), all(static_cast<float>(lane_count())),
                                        all(static_cast<float>(first_y) - overhang));
    const Floats tops = hn::Add(bottoms, all(static_cast<float>(lane_count()) + 2 * overhang));
    const auto least = [&](std::size_t line)
                           HWY_ATTR { return hn::Min(line_at(e, line, t, bottoms), line_at(e, line, t, tops)); };
    const auto most = [&](std::size_t line)
                          HWY_ATTR { return hn::Max(line_at(e, line, t, bottoms), line_at(e, line, t, tops)); };
    Ints first;
    Ints last;
    pixels_near(hn::Max(hn::Max(least(0), least(1)), all(e.low_x[t])),
                hn::Min(hn::Min(most(2), most(3)), all(e.high_x[t])), width, first, last);
    hn::Store(first, di, columns.first.data());
    hn::Store(last, di, columns.last.data());
    pixels_near(hn::Add(hn::Max(most(0), most(1)), all(1)), hn::Sub(hn::Min(least(2), least(3)), all(1)), width, first,
                last);
    hn::Store(first, di, columns.first_filled.data());
    hn::Store(last, di, columns.last_filled.data());
}

// `front` and `step` give an upper bound on the triangle's nearness over each tile, as front + x * step.
HWY_INLINE bool shows_in_band(Band band, PixelRange xs, Flags rows, Floats front, Floats step, Floats nearest) {
    for (int x = xs.first & -Coverage::block_width; x <= xs.last; x += Coverage::block_width) {
        const Floats here = hn::Min(multiply_add(all(static_cast<float>(x)), step, front), nearest);
        const Flags open = hn::And(rows, hn::Ge(here, hn::Load(df, band.floors + strip_offset(x))));
        if (!hn::AllFalse(df, open) &&
            !hn::AllFalse(df, hn::And(open, tiles_holding(tile_xs(), Coverage::tile_width, x, xs))))
            return true;
    }
    return false;
}

// Returns whether the triangle may show.
HWY_INLINE bool draw_large(Coverage& coverage, const Group& group, const Edges& e, int t, bool occludes) {
    const DepthPlane plane = plane_of(group, t, e.nearest[t]);
    const Floats across_strip =
        multiply_add(tile_xs(), all(plane.per_x), multiply_add(tile_ys(), all(plane.per_y), all(plane.at_zero)));
    const Floats farthest = all(e.farthest[t]);
    const PixelRange ys = pixels_near(e.low_y[t], e.high_y[t], coverage.height);
    BandColumns columns;
    bool shows = false;
    // `k` is the band's index into `columns`, which is filled again each time that `k` wraps around to 0.
    for (int y = ys.first & -lane_count(), k = lane_count(); y <= ys.last; y += lane_count(), ++k) {
        if (k == lane_count()) find_columns(e, t, y, coverage.width, columns);
        k &= lane_count() - 1;
        const PixelRange xs{columns.first[k], columns.last[k]};
        assert(xs.first >= 0 && xs.last < coverage.width);
        const Band band = band_at(coverage, y);
        const Floats centers = multiply_add(all(static_cast<float>(y)), all(plane.per_y), across_strip);
        if (!shows) {
            constexpr float bias = 1 + depth_slack;
            shows = shows_in_band(band, xs, tiles_holding(tile_ys(), Coverage::tile_height, y, ys),
                                  hn::Mul(hn::Add(centers, all(plane.spread * test_spreads)), all(bias)),
                                  all(plane.per_x * bias), all(e.nearest[t] * bias));
            if (!shows) continue;
            if (!occludes) break;
        }
        Floats left;
        Floats right;
        find_spans(e, t, row_centers(y), left, right);
        const Floats back = hn::Sub(centers, all(plane.spread));
        for (int x = xs.first & -Coverage::block_width; x <= xs.last; x += Coverage::block_width) {
            const Floats here = hn::Max(multiply_add(all(static_cast<float>(x)), all(plane.per_x), back), farthest);
            float* floors = band.floors + strip_offset(x);
            if (x >= columns.first_filled[k] && x + Coverage::block_width - 1 <= columns.last_filled[k]) {
                hn::Store(hn::Max(hn::Load(df, floors), here), df, floors);
            } else {
                merge(band, x, pixels_between(left, right, x), here);
            }
        }
    }
    return shows;
}

HWY_INLINE Flags overlaps(Ints first, Ints last, int start, int size) {
    return hn::RebindMask(df, hn::And(hn::Lt(first, hn::Set(di, start + size)), hn::Gt(last, hn::Set(di, start - 1))));
}

HWY_INLINE PixelRange range_of(Flags among, Ints first, Ints last) {
    assert(!hn::AllFalse(df, among));
    constexpr int past_any_screen = 1 << 20;
    const auto chosen = hn::RebindMask(di, among);
    return {hn::GetLane(hn::MinOfLanes(di, hn::IfThenElse(chosen, first, hn::Set(di, past_any_screen)))),
            hn::GetLane(hn::MaxOfLanes(di, hn::IfThenElseZero(chosen, last)))};
}

// For each lane's range of pixels along one axis, returns a bit for each tile of the strip at `start` that the range
// touches. Along that axis, tiles are 2^Size pixels long and their bits are 2^Stride apart. Subtracting two shifted
// copies of `pattern` sets the bits between them, once for each bit that `pattern` has.
template <int Size, int Stride>
HWY_INLINE Bits tile_bits(Ints first, Ints last, int start, std::uint32_t pattern) {
    const auto bit_at = [&](Ints pixel, int extra) HWY_ATTR {
        const Ints tile = hn::ShiftRight<Size>(hn::Add(pixel, hn::Set(di, (extra << Size) - start)));
        return hn::Shl(hn::Set(du, pattern),
                       hn::BitCast(du, hn::ShiftLeft<Stride>(hn::Min(hn::Max(tile, hn::Zero(di)), hn::Set(di, 4)))));
    };
    return hn::Sub(bit_at(last, 1), bit_at(first, 0));
}

// Returns a bit for each of the triangles that may show.
HWY_INLINE std::uint32_t draw_small(Coverage& coverage, const Edges& e, Flags small, std::uint32_t occluding) {
    Ints first_x;
    Ints last_x;
    Ints first_y;
    Ints last_y;
    pixels_near(load(e.low_x), load(e.high_x), coverage.width, first_x, last_x);
    pixels_near(load(e.low_y), load(e.high_y), coverage.height, first_y, last_y);
    const PixelRange ys = range_of(small, first_y, last_y);
    const PixelRange all_xs = range_of(small, first_x, last_x);
    const Floats nearests = hn::Mul(load(e.nearest), all(1 + depth_slack));
    assert(all_xs.first >= 0 && all_xs.last < coverage.width);
    // Over fewer pixels than this, finding each band's own range of columns costs more than it saves.
    constexpr int least_width_to_narrow = 3 * Coverage::block_width;
    constexpr std::uint32_t first_tile_of_each_row = 0x1111;
    std::uint32_t showing = 0;
    for (int y = ys.first & -lane_count(); y <= ys.last; y += lane_count()) {
        const Flags in_rows = hn::And(small, overlaps(first_y, last_y, y, lane_count()));
        if (hn::AllFalse(df, in_rows)) continue;
        const PixelRange xs =
            all_xs.last - all_xs.first < least_width_to_narrow ? all_xs : range_of(in_rows, first_x, last_x);
        const Bits row_tiles = tile_bits<2, 2>(first_y, last_y, y, 1);
        const Floats nearest = hn::MaxOfLanes(df, hn::IfThenElseZero(in_rows, nearests));
        const Floats rows = row_centers(y);
        const Band band = band_at(coverage, y);
        for (int x = xs.first & -Coverage::block_width; x <= xs.last; x += Coverage::block_width) {
            const std::uint32_t open = bits_of(hn::Ge(nearest, hn::Load(df, band.floors + strip_offset(x))));
            const Bits open_tiles = hn::And(
                hn::And(row_tiles, tile_bits<3, 0>(first_x, last_x, x, first_tile_of_each_row)), hn::Set(du, open));
            const std::uint32_t here =
                bits_of(hn::AndNot(hn::RebindMask(df, hn::Eq(open_tiles, hn::Zero(du))), in_rows));
            showing |= here;
            if ((here & occluding) == 0) continue;
            Bits pixels = hn::Zero(du);
            float farthest = infinity;
            for (std::uint32_t rest = here & occluding; rest != 0; rest &= rest - 1) {
                const int t = std::countr_zero(rest);
                Floats left;
                Floats right;
                find_spans(e, t, rows, left, right);
                pixels = hn::Or(pixels, pixels_between(left, right, x));
                farthest = std::min(farthest, e.farthest[t]);
            }
            merge(band, x, pixels, all(farthest));
        }
    }
    return showing;
}

HWY_INLINE void sort_pair(Floats& xa, Floats& ya, Floats& xb, Floats& yb) {
    const Flags swaps = hn::Gt(ya, yb);
    const Floats lower_x = hn::IfThenElse(swaps, xb, xa);
    const Floats lower_y = hn::Min(ya, yb);
    xb = hn::IfThenElse(swaps, xa, xb);
    yb = hn::Max(ya, yb);
    xa = lower_x;
    ya = lower_y;
}

// The corners must be sorted from the bottom up. An edge is always taken from its lower end, so that two triangles that
// share it compute the same bits.
HWY_INLINE void set_lines(Floats x0, Floats y0, Floats x1, Floats y1, Floats x2, Floats y2, Edges& e) {
    const auto slope = [](Floats run, Floats rise) HWY_ATTR { return hn::Div(run, hn::Max(rise, all(least_rise))); };
    const Floats whole = slope(hn::Sub(x2, x0), hn::Sub(y2, y0));
    const Floats lower = slope(hn::Sub(x1, x0), hn::Sub(y1, y0));
    const Floats upper = slope(hn::Sub(x2, x1), hn::Sub(y2, y1));
    const Flags bends_left =
        hn::Lt(hn::Mul(hn::Sub(x1, x0), hn::Sub(y2, y0)), hn::Mul(hn::Sub(x2, x0), hn::Sub(y1, y0)));
    const auto set = [&](std::array<Lanes, 4>& lines, Floats of_whole, Floats of_lower, Floats of_upper) HWY_ATTR {
        store(hn::IfThenElse(bends_left, of_lower, of_whole), lines[0]);
        store(hn::IfThenElse(bends_left, of_upper, of_whole), lines[1]);
        store(hn::IfThenElse(bends_left, of_whole, of_lower), lines[2]);
        store(hn::IfThenElse(bends_left, of_whole, of_upper), lines[3]);
    };
    set(e.slopes, whole, lower, upper);
    set(e.offsets, multiply_add(hn::Neg(whole), y0, x0), multiply_add(hn::Neg(lower), y0, x0),
        multiply_add(hn::Neg(upper), y1, x1));
}

// Returns a bit for each of the group's triangles that may show. `front` is 1 if front faces wind anticlockwise, or -1.
HWY_NOINLINE std::uint32_t draw_group(Coverage& coverage, const Group& group, float front) {
    assert(group.present >> lane_count() == 0);
    Floats x0 = load(group.x[0]);
    Floats x1 = load(group.x[1]);
    Floats x2 = load(group.x[2]);
    Floats y0 = load(group.y[0]);
    Floats y1 = load(group.y[1]);
    Floats y2 = load(group.y[2]);
    const Floats area = hn::Mul(
        hn::Sub(hn::Mul(hn::Sub(x1, x0), hn::Sub(y2, y0)), hn::Mul(hn::Sub(x2, x0), hn::Sub(y1, y0))), all(front));
    sort_pair(x0, y0, x1, y1);
    sort_pair(x1, y1, x2, y2);
    sort_pair(x0, y0, x1, y1);
    const Floats low_x = hn::Min(x0, hn::Min(x1, x2));
    const Floats high_x = hn::Max(x0, hn::Max(x1, x2));
    const Floats width = hn::Sub(high_x, low_x);
    const Floats height = hn::Sub(y2, y0);
    const Flags may_face =
        hn::Or(flags_of(group.two_sided), hn::Gt(area, hn::Mul(hn::Add(width, height), all(-facing_margin))));
    const Flags on_screen =
        hn::And(hn::And(hn::Gt(high_x, all(-1)), hn::Lt(low_x, all(static_cast<float>(coverage.width + 1)))),
                hn::And(hn::Gt(y2, all(-1)), hn::Lt(y0, all(static_cast<float>(coverage.height + 1)))));
    const Flags live = hn::And(flags_of(group.present), hn::And(may_face, on_screen));
    if (hn::AllFalse(df, live)) return 0;

    Edges e;
    set_lines(x0, y0, x1, y1, x2, y2, e);
    store(y0, e.low_y);
    store(y2, e.high_y);
    store(low_x, e.low_x);
    store(high_x, e.high_x);
    store(hn::Min(load(group.nearness[0]), hn::Min(load(group.nearness[1]), load(group.nearness[2]))), e.farthest);
    store(hn::Max(load(group.nearness[0]), hn::Max(load(group.nearness[1]), load(group.nearness[2]))), e.nearest);
    const Flags has_pixels =
        hn::And(hn::And(hn::Lt(hn::Round(low_x), hn::Round(high_x)), hn::Lt(hn::Round(y0), hn::Round(y2))),
                hn::Gt(hn::Abs(area), hn::Mul(hn::Add(width, height), all(least_thickness))));
    const std::uint32_t occluding =
        group.opaque & bits_of(has_pixels) & (group.two_sided | bits_of(hn::Gt(area, hn::Zero(df))));

    const Flags small = hn::And(live, hn::And(hn::Lt(width, all(small_width)), hn::Lt(height, all(small_height))));
    std::uint32_t showing = 0;
    for (std::uint32_t rest = bits_of(hn::AndNot(small, live)); rest != 0; rest &= rest - 1) {
        const int t = std::countr_zero(rest);
        showing |= (draw_large(coverage, group, e, t, ((occluding >> t) & 1U) != 0) ? 1U : 0U) << t;
    }
    return hn::AllFalse(df, small) ? showing : showing | draw_small(coverage, e, small, occluding);
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
