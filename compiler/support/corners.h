// Steps around the corners of a triangle. Corners are numbered through the whole mesh: 3t + k is corner k of triangle
// t.
#pragma once

#include <cstdint>

namespace leafbin {

/// The next corner of the same triangle, going anticlockwise.
constexpr std::uint32_t next_corner(std::uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

constexpr std::uint32_t previous_corner(std::uint32_t corner) {
    return corner % 3 == 0 ? corner + 2 : corner - 1;
}

}  // namespace leafbin
