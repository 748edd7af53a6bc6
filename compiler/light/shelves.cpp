#include "compiler/light/shelves.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "schemas/records.h"

namespace leafbin {
namespace {

// Room beside the lower rectangles of a row is filled by later rows of its own, so it is kept as a list of gaps.
struct Gap {
    std::uint32_t x, y, page, width, height;
};

// Only the latest gaps are searched, which bounds the time that each rectangle takes.
constexpr std::size_t max_gaps = 256;

Shelves pack_into(TexelExtent page, std::span<const TexelExtent> rectangles, std::span<const std::uint32_t> order) {
    Shelves packed{{page.width, 1}, 1, std::vector<Vec3>(rectangles.size())};
    std::vector<Gap> gaps;
    std::uint32_t next_row = 0;
    for (const std::uint32_t index : order) {
        const auto [width, height] = rectangles[index];
        auto gap = std::find_if(gaps.rbegin(), gaps.rend(),
                                [w = width, h = height](const Gap& g) { return g.width >= w && g.height >= h; });
        if (gap == gaps.rend()) {
            if (next_row + height > page.height)
                std::tie(next_row, packed.page_count) = std::pair(0U, packed.page_count + 1);
            gaps.push_back({0, next_row, packed.page_count - 1, page.width, height});
            next_row += height;
            packed.page.height = std::max(packed.page.height, next_row);
            gap = gaps.rbegin();
        }
        const Gap used = *gap;
        packed.places[index] = {static_cast<float>(used.x), static_cast<float>(used.y), static_cast<float>(used.page)};
        gaps.erase(std::next(gap).base());
        // A gap with room for a second row is split into rows, and any other goes on as one.
        const std::uint32_t below = used.height - height >= std::max(height / 2, 1U) ? used.height - height : 0;
        if (below > 0) gaps.push_back({used.x, used.y + height, used.page, used.width, below});
        if (used.width > width)
            gaps.push_back({used.x + width, used.y, used.page, used.width - width, used.height - below});
        if (gaps.size() > max_gaps)
            gaps.erase(std::ranges::min_element(gaps, {}, [](const Gap& g) { return g.width * g.height; }));
    }
    return packed;
}

}  // namespace

Shelves pack_on_shelves(std::span<const TexelExtent> rectangles) {
    constexpr double slack = 1.1;
    std::vector<std::uint32_t> order(rectangles.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::uint32_t k) { return std::pair(rectangles[k].height, rectangles[k].width); });
    TexelExtent page{1, 1};
    double area = 1;
    for (const auto [width, height] : rectangles) {
        assert(std::max(width, height) <= max_lightmap_size);
        page = {std::max(page.width, width), std::max(page.height, height)};
        area += slack * width * height;
    }
    const double pages = std::ceil(area / max_lightmap_size / max_lightmap_size);
    const auto side = static_cast<std::uint32_t>(std::sqrt(area / pages));
    page = {std::max(page.width, side), pages == 1 ? max_lightmap_size : std::max(page.height, side)};
    Shelves packed = pack_into(page, rectangles, order);
    // One page more than was planned would be nearly empty, so the pages are made larger first.
    while (packed.page_count > pages && std::min(page.width, page.height) < max_lightmap_size) {
        page = {std::min(page.width + page.width / 16 + 1, max_lightmap_size),
                std::min(page.height + page.height / 16 + 1, max_lightmap_size)};
        packed = pack_into(page, rectangles, order);
    }
    return packed;
}

}  // namespace leafbin
