#include "compiler/support/box_tree.h"

#include <bit>

#include "compiler/support/parallel.h"

namespace leafbin {

namespace {

// The axis to split along is chosen from a sample of about this many items.
constexpr std::size_t axis_sample_size = 64;
// The two halves of a subtree are built side by side if it has more items than this.
constexpr std::size_t parallel_build_items = 16384;

}  // namespace

BoxTree::BoxTree(std::vector<Item> items)
    : items_(std::move(items)),
      depth_(static_cast<std::uint32_t>(std::bit_width(items_.size() / max_leaf_items))),
      leaf_count_(1U << depth_),
      boxes_(std::size_t{leaf_count_} * 2) {
    assert(depth_ <= max_depth && "search() has a stack of fixed size");
    build(root, 0, leaf_count_);
}

void BoxTree::build(std::uint32_t node, std::size_t first_leaf, std::size_t leaves) {
    const std::span<Item> items(items_.data() + start_of(first_leaf), items_.data() + start_of(first_leaf + leaves));
    if (leaves == 1) {
        for (const Item& item : items) boxes_[node].add(item.bounds);
        return;
    }
    Box centers;
    for (std::size_t at = 0; at < items.size(); at += items.size() / axis_sample_size + 1)
        centers.add(items[at].bounds.center());
    constexpr std::array axes{&Vec3::x, &Vec3::y, &Vec3::z};
    const float Vec3::*axis = axes[largest_axis(centers.size())];
    std::ranges::nth_element(
        items, items.begin() + static_cast<std::ptrdiff_t>(start_of(first_leaf + leaves / 2) - start_of(first_leaf)),
        {}, [axis](const Item& item) { return item.bounds.min.*axis + item.bounds.max.*axis; });
    const auto low = [&] { build(node * 2, first_leaf, leaves / 2); };
    const auto high = [&] { build(node * 2 + 1, first_leaf + leaves / 2, leaves / 2); };
    if (items.size() > parallel_build_items) {
        run_both(low, high);
    } else {
        low();
        high();
    }
    boxes_[node] = boxes_[node * 2];
    boxes_[node].add(boxes_[node * 2 + 1]);
}

}  // namespace leafbin
