// A bounding volume hierarchy for the compiler's own searches. Each tree node splits its items at the median along
// their longest axis, so the tree is complete and needs no links. It is quick to build, and is never stored in a level.
#pragma once

#include <array>
#include <bit>
#include <cassert>
#include <limits>
#include <vector>

#include "runtime/math/geometry.h"

namespace leafbin {

class BoxTree {
public:
    struct Item {
        Box bounds;
        std::uint32_t id = 0;
    };

    explicit BoxTree(std::vector<Item> items);

    /// Calls visit(id) for each item whose box is wanted. It calls wanted(box) on the way down too, and skips a subtree
    /// when that returns false. Any number of threads may search at once.
    template <class Wanted, class Visit>
    void search(Wanted wanted, Visit visit) const {
        if (items_.empty()) return;
        // The stack holds one waiting sibling for each depth below the root, and the tree node to visit next.
        std::array<std::uint32_t, max_depth + 1> stack;
        stack[0] = root;
        std::size_t size = 1;
        while (size > 0) {
            const std::uint32_t node = stack[--size];
            if (!wanted(boxes_[node])) continue;
            if (node < leaf_count_) {
                assert(size + 2 <= stack.size());
                stack[size++] = node * 2 + 1;
                stack[size++] = node * 2;
                continue;
            }
            const std::size_t end = start_of(node - leaf_count_ + 1);
            for (std::size_t at = start_of(node - leaf_count_); at < end; ++at) {
                if (wanted(items_[at].bounds)) visit(items_[at].id);
            }
        }
    }

private:
    static constexpr std::uint32_t root = 1;
    static constexpr std::uint32_t max_leaf_items = 8;
    /// Ids have 32 bits, which limits the number of items, and so the depth of a leaf below the root.
    static constexpr auto max_depth =
        static_cast<std::uint32_t>(std::bit_width(std::numeric_limits<std::uint32_t>::max() / max_leaf_items));
    static_assert(max_depth < 31, "the numbers of the tree nodes must fit in 32 bits");

    /// The index of a leaf's first item. The items are shared out evenly over the leaves.
    std::size_t start_of(std::size_t leaf) const { return leaf * items_.size() >> depth_; }
    void build(std::uint32_t node, std::size_t first_leaf, std::size_t leaves);

    std::vector<Item> items_;
    std::uint32_t depth_ = 0;
    std::uint32_t leaf_count_ = 1;
    /// The box of each tree node, in the order of a binary heap: entry 1 is the root, and entry n has children 2n and
    /// 2n + 1.
    std::vector<Box> boxes_;
};

}  // namespace leafbin
