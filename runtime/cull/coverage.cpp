// A polygon is rasterised in two steps. trace_outline() finds where it starts and ends on each row of pixels. Each band
// of four rows is then turned into bit masks, for as many tiles at once as a SIMD register holds. Highway compiles this
// file once for each instruction set, and picks one at run time.
#include "runtime/cull/coverage.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/cull/coverage.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, Coverage::padding>;
using Ints = hn::RebindToSigned<Floats>;
using Masks = hn::RebindToUnsigned<Floats>;
constexpr Floats df;
constexpr Ints di;
constexpr Masks du;
constexpr int tile_width = Coverage::tile_width;
constexpr int tile_height = Coverage::tile_height;

// The first pixel whose centre is at or past `coordinate`, kept within 0 to `limit`. NaN gives 0.
HWY_INLINE int pixel_from(float coordinate, int limit) {
    return coordinate > 0.5F ? static_cast<int>(std::ceil(std::min(coordinate - 0.5F, static_cast<float>(limit)))) : 0;
}

// The pixels [left, right) that a polygon covers on each row of one strip of the screen. It is on the stack, so that
// several threads can test boxes at once.
struct Strip {
    static constexpr int height = 128;

    int top = 0;
    std::array<float, height + Coverage::padding> left;
    std::array<float, height + Coverage::padding> right;
};

struct Rows {
    int first;
    int end;
};

// Fills in some rows of the strip, for the polygon grown by `margin`.
HWY_INLINE void trace_outline(const Coverage& coverage, std::span<const Vec2> corners, float margin, Rows rows,
                              Strip& strip) {
    const int lanes = static_cast<int>(hn::Lanes(df));
    const auto left = [&](int y) { return &strip.left[y - strip.top]; };
    const auto right = [&](int y) { return &strip.right[y - strip.top]; };
    const auto width = hn::Set(df, static_cast<float>(coverage.width));
    for (int y = rows.first; y < rows.end; y += lanes) {
        hn::StoreU(width, df, left(y));
        hn::StoreU(hn::Zero(df), df, right(y));
    }
    for (std::size_t k = 0; k < corners.size(); ++k) {
        // An edge is always traced from its top end, so that two polygons that share it compute the same bits.
        Vec2 a = corners[k];
        Vec2 b = corners[k + 1 < corners.size() ? k + 1 : 0];
        if (a.y > b.y) std::swap(a, b);
        const float slope = (b.x - a.x) / std::max(b.y - a.y, 1e-12F);
        const int end = std::min(pixel_from(b.y + margin, coverage.height), rows.end);
        const auto x_at = [&](auto down) HWY_ATTR {
            const auto within = hn::Min(hn::Max(down, hn::Zero(df)), hn::Set(df, b.y - a.y));
            return hn::MulAdd(within, hn::Set(df, slope), hn::Set(df, a.x));
        };
        for (int y = std::max(pixel_from(a.y - margin, coverage.height), strip.top); y < end; y += lanes) {
            const auto down = hn::Add(hn::Iota(df, 0), hn::Set(df, static_cast<float>(y) + 0.5F - a.y));
            const auto above = x_at(hn::Sub(down, hn::Set(df, margin)));
            const auto below = x_at(hn::Add(down, hn::Set(df, margin)));
            const auto low = hn::Ceil(hn::Sub(hn::Min(above, below), hn::Set(df, 0.5F + margin)));
            const auto high = hn::Ceil(hn::Sub(hn::Max(above, below), hn::Set(df, 0.5F - margin)));
            const auto active = hn::FirstN(df, static_cast<std::size_t>(end - y));
            const auto old_left = hn::LoadU(df, left(y));
            const auto old_right = hn::LoadU(df, right(y));
            hn::StoreU(hn::IfThenElse(active, hn::Min(old_left, hn::Max(low, hn::Zero(df))), old_left), df, left(y));
            hn::StoreU(hn::IfThenElse(active, hn::Max(old_right, hn::Min(high, width)), old_right), df, right(y));
        }
    }
}

// The polygon's part of one row of tiles.
class Band {
public:
    HWY_INLINE Band(const Coverage& coverage, const Strip& strip, int top) {
        const auto to_pixel = [&](float x) { return std::clamp(static_cast<int>(x), 0, coverage.width); };
        for (int row = 0; row < tile_height; ++row) {
            left_[row] = to_pixel(strip.left[top - strip.top + row]);
            right_[row] = to_pixel(strip.right[top - strip.top + row]);
        }
        first_tile = std::min({left_[0], left_[1], left_[2], left_[3]}) / tile_width;
        end_tile = (std::max({right_[0], right_[1], right_[2], right_[3]}) + tile_width - 1) / tile_width;
    }

    HWY_INLINE hn::Vec<Masks> pixels(int tile) const {
        const auto x = hn::Add(hn::ShiftLeft<3>(hn::Iota(di, 0)), hn::Set(di, tile * tile_width));
        const auto bits_from = [&](int pixel) HWY_ATTR {
            const auto count = hn::Min(hn::Max(hn::Sub(hn::Set(di, pixel), x), hn::Zero(di)), hn::Set(di, tile_width));
            return hn::Shl(hn::Set(du, 0xFFU), hn::BitCast(du, count));
        };
        auto all = hn::Zero(du);
        for (int row = tile_height - 1; row >= 0; --row) {
            const auto bits = hn::AndNot(bits_from(right_[row]), hn::And(bits_from(left_[row]), hn::Set(du, 0xFFU)));
            all = hn::Or(hn::ShiftLeft<tile_width>(all), bits);
        }
        return all;
    }

    int first_tile;
    int end_tile;

private:
    std::array<int, tile_height> left_;
    std::array<int, tile_height> right_;
};

// Calls visit(band, top) for each row of tiles under the polygon, until it returns true. Returns whether it did.
template <class Visit>
HWY_INLINE bool any_band(const Coverage& coverage, std::span<const Vec2> corners, float margin, Visit visit) {
    const auto [top, bottom] = std::ranges::minmax(corners, {}, &Vec2::y);
    const int first = pixel_from(top.y - margin, coverage.height) / tile_height * tile_height;
    const int end = (pixel_from(bottom.y + margin, coverage.height) + tile_height - 1) / tile_height * tile_height;
    Strip strip;
    for (strip.top = first / Strip::height * Strip::height; strip.top < end; strip.top += Strip::height) {
        const Rows rows{std::max(first, strip.top), std::min(end, strip.top + Strip::height)};
        trace_outline(coverage, corners, margin, rows, strip);
        for (int y = rows.first; y < rows.end; y += tile_height) {
            if (visit(Band(coverage, strip, y), y)) return true;
        }
    }
    return false;
}

// The polygon's nearness at the centres of a run of tiles, plus `bias`.
HWY_INLINE hn::Vec<Floats> nearness_of(const ScreenPolygon& polygon, int tile, int top, float bias) {
    const Vec3 slope = polygon.slope;
    const float start = (static_cast<float>(tile) + 0.5F) * tile_width * slope.x +
                        (static_cast<float>(top) + tile_height * 0.5F) * slope.y + slope.z + bias;
    const auto nearness = hn::MulAdd(hn::Iota(df, 0), hn::Set(df, slope.x * tile_width), hn::Set(df, start));
    return hn::Min(hn::Max(nearness, hn::Set(df, polygon.farthest)), hn::Set(df, polygon.nearest));
}

// How much nearness can differ between the centre of a tile and its corners, when the tile is grown by `margin`.
HWY_INLINE float spread_over_tile(Vec3 slope, float margin) {
    return std::abs(slope.x) * (tile_width * 0.5F + margin) + std::abs(slope.y) * (tile_height * 0.5F + margin);
}

// Adds newly covered pixels to a run of tiles. Only the lanes in `nearer` change.
HWY_INLINE void merge_tiles(Coverage& coverage, int at, hn::Vec<Masks> pixels, hn::Vec<Floats> nearness,
                            hn::Mask<Floats> nearer) {
    const auto is = [](auto mask, std::uint32_t bits)
                        HWY_ATTR { return hn::RebindMask(df, hn::Eq(mask, hn::Set(du, bits))); };
    const auto choose = [](auto when, auto yes, auto no)
                            HWY_ATTR { return hn::IfThenElse(hn::RebindMask(du, when), yes, no); };
    const auto old_mask = hn::LoadU(du, &coverage.mask[at]);
    const auto old_layer = hn::LoadU(df, &coverage.layer[at]);
    const auto old_floor = hn::LoadU(df, &coverage.floor[at]);
    const auto active = hn::AndNot(is(pixels, 0), nearer);
    const auto both = hn::Or(old_mask, pixels);
    // The old layer's depth matters only where the new pixels leave some of it showing, and the other way round.
    const auto replaces = is(hn::AndNot(pixels, old_mask), 0);
    const auto adds_nothing = hn::And(is(hn::AndNot(old_mask, pixels), 0), hn::Le(nearness, old_layer));
    const auto merged =
        hn::IfThenElse(adds_nothing, old_layer, hn::IfThenElse(replaces, nearness, hn::Min(nearness, old_layer)));
    // A tile that fills moves its floor up, and keeps the nearer of the two parts as its layer.
    const auto filled = is(both, ~0U);
    const auto keeps_old = hn::Gt(old_layer, nearness);
    auto mask = choose(filled, choose(keeps_old, old_mask, pixels), both);
    const auto layer = hn::IfThenElse(filled, hn::Max(old_layer, nearness), merged);
    mask = choose(is(mask, ~0U), hn::Zero(du), mask);
    hn::StoreU(choose(active, mask, old_mask), du, &coverage.mask[at]);
    hn::StoreU(hn::IfThenElse(active, layer, old_layer), df, &coverage.layer[at]);
    hn::StoreU(hn::IfThenElse(hn::And(active, filled), hn::Max(merged, old_floor), old_floor), df, &coverage.floor[at]);
}

void cover(Coverage& coverage, const ScreenPolygon& polygon) {
    const float bias = -spread_over_tile(polygon.slope, 0);
    any_band(coverage, polygon.corners, 0, [&](const Band& band, int top) HWY_ATTR {
        for (int tile = band.first_tile; tile < band.end_tile; tile += static_cast<int>(hn::Lanes(df))) {
            const int at = top / tile_height * coverage.tiles_per_row + tile;
            const auto nearness = nearness_of(polygon, tile, top, bias);
            const auto nearer = hn::And(hn::Gt(nearness, hn::LoadU(df, &coverage.floor[at])),
                                        hn::FirstN(df, static_cast<std::size_t>(band.end_tile - tile)));
            if (!hn::AllFalse(df, nearer)) merge_tiles(coverage, at, band.pixels(tile), nearness, nearer);
        }
        return false;
    });
}

bool shows(const Coverage& coverage, const ScreenPolygon& polygon) {
    constexpr float margin = 1;
    const float bias = spread_over_tile(polygon.slope, margin);
    return any_band(coverage, polygon.corners, margin, [&](const Band& band, int top) HWY_ATTR {
        for (int tile = band.first_tile; tile < band.end_tile; tile += static_cast<int>(hn::Lanes(df))) {
            const int at = top / tile_height * coverage.tiles_per_row + tile;
            const auto nearness = nearness_of(polygon, tile, top, bias);
            const auto open = hn::AndNot(hn::Lt(nearness, hn::LoadU(df, &coverage.floor[at])),
                                         hn::FirstN(df, static_cast<std::size_t>(band.end_tile - tile)));
            if (hn::AllFalse(df, open)) continue;
            const auto behind_layer = hn::RebindMask(du, hn::Lt(nearness, hn::LoadU(df, &coverage.layer[at])));
            const auto hidden = hn::IfThenElseZero(behind_layer, hn::LoadU(du, &coverage.mask[at]));
            const auto showing = hn::IfThenElseZero(hn::RebindMask(du, open), hn::AndNot(hidden, band.pixels(tile)));
            if (!hn::AllTrue(du, hn::Eq(showing, hn::Zero(du)))) return true;
        }
        return false;
    });
}

bool hides(const Coverage& coverage, Vec2 low, Vec2 high, float nearness) {
    const int first_tile = pixel_from(low.x - 1, coverage.width) / tile_width;
    const int end_tile = (pixel_from(high.x + 1, coverage.width) + tile_width - 1) / tile_width;
    const int end_row = (pixel_from(high.y + 1, coverage.height) + tile_height - 1) / tile_height;
    for (int row = pixel_from(low.y - 1, coverage.height) / tile_height; row < end_row; ++row) {
        for (int tile = first_tile; tile < end_tile; tile += static_cast<int>(hn::Lanes(df))) {
            const auto floor = hn::LoadU(df, &coverage.floor[row * coverage.tiles_per_row + tile]);
            const auto inside = hn::FirstN(df, static_cast<std::size_t>(end_tile - tile));
            if (!hn::AllFalse(df, hn::AndNot(hn::Lt(hn::Set(df, nearness), floor), inside))) return false;
        }
    }
    return true;
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafbin {

HWY_EXPORT(cover);
HWY_EXPORT(shows);
HWY_EXPORT(hides);

void cover_polygon(Coverage& coverage, const ScreenPolygon& polygon) {
    HWY_DYNAMIC_DISPATCH(cover)(coverage, polygon);
}

bool polygon_shows(const Coverage& coverage, const ScreenPolygon& polygon) {
    return HWY_DYNAMIC_DISPATCH(shows)(coverage, polygon);
}

bool rectangle_is_hidden(const Coverage& coverage, Vec2 low, Vec2 high, float nearness) {
    return HWY_DYNAMIC_DISPATCH(hides)(coverage, low, high, nearness);
}

}  // namespace leafbin
#endif
