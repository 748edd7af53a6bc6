// How close two things must be for the compiler to treat them as touching.
//
// The distance is local. It grows only where floats are too coarse to hold it, and shrinks only among tiny triangles.
// So a sky dome 100 km away does not blur the room at the origin, and a large floor does not crush a coin on it.
#pragma once

#include <bit>

#include "runtime/math/geometry.h"

namespace leafbin {

/// Four units in the last place (ULPs) of a float at this distance from zero. That is how far rounding alone can
/// separate positions that were equal.
inline float rounding_at(float reach) {
    constexpr std::uint32_t exponent_bits = 0x7F80'0000;
    // Keeping just the exponent rounds down to a power of two, and one ULP is 2^-23 of that.
    const auto power_of_two = std::bit_cast<float>(std::bit_cast<std::uint32_t>(reach) & exponent_bits);
    return power_of_two / (1 << 21);
}

inline float rounding_at(Vec3 position) {
    return rounding_at(largest(abs_each(position)));
}

struct Tolerance {
    /// The tolerance for any model that is at least 10 m across.
    static constexpr float usual_metres = 0.0005F;
    /// In a smaller model, the diagonal is this many times the tolerance.
    static constexpr float tolerances_per_diagonal = 20'000;
    /// The tolerance is never less than this, so that its square does not underflow.
    static constexpr float least_metres = 1e-18F;
    /// Among tiny triangles, the tolerance shrinks until an edge is this many times as long.
    static constexpr float tolerances_per_edge = 16;
    /// Layers stay apart down to a gap this many times narrower than the tolerance.
    static constexpr float layer_gaps_per_tolerance = 10;

    float metres = usual_metres;
    /// True if the user chose the distance, which then holds among tiny triangles too.
    bool is_given = false;

    /// The tolerance for a model with these bounds. `wanted` is --weld-position, which is 0 to have one chosen.
    static Tolerance of_model(const Box& bounds, float wanted) {
        if (wanted > 0) return {wanted, true};
        return {std::clamp(diagonal_of(bounds) / tolerances_per_diagonal, least_metres, usual_metres)};
    }

    /// The distance at a position, among edges of this length.
    float at(Vec3 position, float edge_length = infinity) const {
        return std::max(is_given ? metres : std::min(metres, edge_length / tolerances_per_edge), rounding_at(position));
    }

    /// The largest distance anywhere in the box.
    float within(const Box& box) const { return std::max(metres, rounding_at(reach_of(box))); }

    /// Parallel surfaces that are further apart than this were meant to be layers, like a poster on a wall.
    float least_layer_gap(Vec3 position) const {
        return std::max(std::min(metres, usual_metres) / layer_gaps_per_tolerance, rounding_at(position));
    }
};

}  // namespace leafbin
