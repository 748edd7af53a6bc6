// Shelf packing by decreasing height. The space that a row leaves free is kept as a list of gaps, which later and
// smaller rectangles fill.
#include "compiler/light/shelves.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace leafbin {
namespace {

// A free rectangle of a page, in texels.
struct Gap {
    std::uint32_t x, y, page, width, height;
};

// Past this many gaps the smallest is forgotten, which bounds the time that each rectangle takes.
constexpr std::size_t max_gaps = 256;

// Adds to `gaps` what is left of one after a rectangle has taken its top left corner. The space below the rectangle
// becomes a row of its own if it is at least half as tall as the rectangle.
void add_leftovers(const Gap& used, TexelExtent taken, std::vector<Gap>& gaps) {
    assert(taken.width <= used.width && taken.height <= used.height);
    const std::uint32_t spare_height = used.height - taken.height;
    const std::uint32_t below = spare_height >= std::max(taken.height / 2, 1U) ? spare_height : 0;
    if (below > 0)
        gaps.push_back(
            {.x = used.x, .y = used.y + taken.height, .page = used.page, .width = used.width, .height = below});
    if (used.width > taken.width)
        gaps.push_back({.x = used.x + taken.width,
                        .y = used.y,
                        .page = used.page,
                        .width = used.width - taken.width,
                        .height = used.height - below});
    if (gaps.size() > max_gaps)
        gaps.erase(std::ranges::min_element(gaps, {}, [](const Gap& g) { return g.width * g.height; }));
}

// The pages of the result are only as tall as the fullest of them needs to be.
Shelves pack_into(TexelExtent page, std::span<const TexelExtent> rectangles, std::span<const std::uint32_t> order) {
    Shelves packed{.page = {page.width, 1}, .page_count = 1, .places = std::vector<Vec3>(rectangles.size())};
    std::vector<Gap> gaps;
    std::uint32_t next_row = 0;
    for (const std::uint32_t index : order) {
        const TexelExtent size = rectangles[index];
        auto gap = std::find_if(gaps.rbegin(), gaps.rend(),
                                [&](const Gap& g) { return g.width >= size.width && g.height >= size.height; });
        if (gap == gaps.rend()) {
            if (next_row + size.height > page.height) {
                next_row = 0;
                ++packed.page_count;
            }
            gaps.push_back(
                {.x = 0, .y = next_row, .page = packed.page_count - 1, .width = page.width, .height = size.height});
            next_row += size.height;
            packed.page.height = std::max(packed.page.height, next_row);
            gap = gaps.rbegin();
        }
        const Gap used = *gap;
        assert(used.x + used.width <= page.width && used.y + used.height <= page.height);
        packed.places[index] = {static_cast<float>(used.x), static_cast<float>(used.y), static_cast<float>(used.page)};
        gaps.erase(std::next(gap).base());
        add_leftovers(used, size, gaps);
    }
    return packed;
}

}  // namespace

Shelves pack_on_shelves(std::span<const TexelExtent> rectangles, std::uint32_t max_side) {
    // The pages are planned for this many times the area of the rectangles, since no packing is perfect.
    constexpr double slack = 1.1;
    // When the plan proves too small, each side of a page grows by one part in this many.
    constexpr std::uint32_t growth_divisor = 16;
    std::vector<std::uint32_t> order(rectangles.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::uint32_t k) { return std::pair(rectangles[k].height, rectangles[k].width); });
    TexelExtent page{1, 1};
    double area = 1;
    for (const auto [width, height] : rectangles) {
        assert(std::max(width, height) <= max_side);
        page = {std::max(page.width, width), std::max(page.height, height)};
        area += slack * width * height;
    }
    const double pages = std::ceil(area / max_side / max_side);
    const auto side = static_cast<std::uint32_t>(std::sqrt(area / pages));
    page = {std::max(page.width, side), pages == 1 ? max_side : std::max(page.height, side)};
    Shelves packed = pack_into(page, rectangles, order);
    // One page more than was planned would be nearly empty, so the pages are made larger first.
    while (packed.page_count > pages && std::min(page.width, page.height) < max_side) {
        page = {std::min(page.width + page.width / growth_divisor + 1, max_side),
                std::min(page.height + page.height / growth_divisor + 1, max_side)};
        packed = pack_into(page, rectangles, order);
    }
    assert(std::max(packed.page.width, packed.page.height) <= max_side);
    return packed;
}

}  // namespace leafbin
