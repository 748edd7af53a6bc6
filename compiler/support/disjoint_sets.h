// Union-find, for telling which things are connected.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <numeric>
#include <vector>

namespace leafbin {

/// Each set is named by its lowest member, so the names do not depend on the order of the joins.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0U); }

    std::uint32_t find(std::uint32_t member) {
        // Path halving: each member on the way is pointed at its grandparent, which shortens later searches.
        while (parents_[member] != member) {
            assert(parents_[member] < member && "a set is named by its lowest member");
            parents_[member] = parents_[parents_[member]];
            member = parents_[member];
        }
        return member;
    }

    void join(std::uint32_t a, std::uint32_t b) {
        const std::uint32_t first = find(a);
        const std::uint32_t second = find(b);
        parents_[std::max(first, second)] = std::min(first, second);
    }

private:
    std::vector<std::uint32_t> parents_;
};

}  // namespace leafbin
