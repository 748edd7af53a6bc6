// How close two things must be for the compiler to treat them as touching.
//
// The distance is local. It grows only where floats are too coarse to hold it, and shrinks only among tiny triangles.
// So a sky dome 100 km away does not blur the room at the origin, and a large floor does not crush a coin on it.
#pragma once

#include <bit>

#include "runtime/math/geometry.h"

namespace leafbin {

/// Four steps of a float at this distance from zero: how far rounding alone can separate positions that were equal.
inline float rounding_at(float reach) {
    constexpr std::uint32_t exponent_bits = 0x7F80'0000;
    return std::bit_cast<float>(std::bit_cast<std::uint32_t>(reach) & exponent_bits) / (1 << 21);
}

inline float rounding_at(Vec3 position) {
    return rounding_at(largest(abs_each(position)));
}

struct Tolerance {
    static constexpr float usual_metres = 0.0005F;

    float metres = usual_metres;
    /// True if the user chose the distance, which then holds among tiny triangles too.
    bool is_given = false;

    /// The tolerance for a model with these bounds. `wanted` is --weld-position, which is 0 to have one chosen.
    static Tolerance of_model(const Box& bounds, float wanted) {
        if (wanted > 0) return {wanted, true};
        return {std::clamp(diagonal_of(bounds) / 20'000, 1e-18F, usual_metres)};
    }

    /// The distance at a position, among edges of this length.
    float at(Vec3 position, float edge_length = infinity) const {
        return std::max(is_given ? metres : std::min(metres, edge_length / 16), rounding_at(position));
    }

    /// The largest distance anywhere in the box.
    float within(const Box& box) const { return std::max(metres, rounding_at(reach_of(box))); }

    /// Parallel surfaces that are further apart than this were meant to be layers, like a poster on a wall.
    float least_layer_gap(Vec3 position) const {
        return std::max(std::min(metres, usual_metres) / 10, rounding_at(position));
    }
};

}  // namespace leafbin
