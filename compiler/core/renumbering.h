// Gives the few vertices of one range small consecutive numbers, as meshoptimizer wants them.
#pragma once

#include <bit>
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

    std::uint32_t number(std::uint32_t id) {
        const std::size_t mask = slots_.size() - 1;
        for (std::size_t at = (id * 0x9E37'79B9'7F4A'7C15ULL >> 32U) & mask;; at = (at + 1) & mask) {
            if (slots_[at] == none) {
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
