// A bounding volume hierarchy for the compiler's own searches. Each node splits its items in half along their longest
// axis, so the tree is complete and needs no links. It is quick to build, and is never stored in a level.
#pragma once

#include <array>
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
        std::array<std::uint32_t, 34> stack;
        stack[0] = 1;
        for (std::size_t size = items_.empty() ? 0 : 1; size > 0;) {
            const std::uint32_t node = stack[--size];
            if (!wanted(boxes_[node])) continue;
            if (node < leaf_count_) {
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
    std::size_t start_of(std::size_t leaf) const { return leaf * items_.size() >> depth_; }
    void build(std::uint32_t node, std::size_t first_leaf, std::size_t leaves);

    std::vector<Item> items_;
    std::uint32_t depth_ = 0;
    std::uint32_t leaf_count_ = 1;
    /// A complete binary tree: node 1 is the root, and node n has children 2n and 2n + 1.
    std::vector<Box> boxes_;
};

}  // namespace leafbin
