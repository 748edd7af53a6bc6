// Gives small consecutive numbers to a few ids out of many, such as the vertices that one batch uses. It is a hash
// table with open addressing.
#pragma once

#include <bit>
#include <cassert>
#include <cstdint>
#include <vector>

#include "leafbin/content.h"

namespace leafbin {

class Renumbering {
public:
    /// Forgets everything, and makes room for this many distinct ids.
    void reset(std::size_t capacity) {
        slots_.assign(std::bit_ceil(capacity * 2 + 2), none);
        originals_.clear();
    }

    /// Returns the id's number, and gives it the next one if it has none yet.
    std::uint32_t number(std::uint32_t id) {
        assert(!slots_.empty() && "reset() comes first");
        // Fibonacci hashing: the multiplier is 2^64 divided by the golden ratio, which spreads consecutive ids evenly.
        constexpr std::uint64_t multiplier = 0x9E37'79B9'7F4A'7C15ULL;
        const std::size_t mask = slots_.size() - 1;
        for (std::size_t at = (id * multiplier >> 32U) & mask;; at = (at + 1) & mask) {
            if (slots_[at] == none) {
                assert(originals_.size() * 2 < slots_.size() && "more ids than reset() made room for");
                slots_[at] = static_cast<std::uint32_t>(originals_.size());
                originals_.push_back(id);
            }
            if (originals_[slots_[at]] == id) return slots_[at];
        }
    }

    /// The id of each number.
    const std::vector<std::uint32_t>& originals() const { return originals_; }

private:
    std::vector<std::uint32_t> slots_;
    std::vector<std::uint32_t> originals_;
};

}  // namespace leafbin
