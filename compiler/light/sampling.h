// Quasi-Monte Carlo sampling. The points are a two-dimensional Sobol sequence, shuffled and Owen-scrambled as in
// Burley, "Practical Hash-based Owen Scrambling". A point depends only on its number and a seed, and so not on threads.
// Any run of 2^k points that starts at a multiple of 2^k is stratified over the unit square.
#pragma once

#include <numbers>

#include "runtime/math/geometry.h"

namespace leafbin {

inline constexpr float pi = std::numbers::pi_v<float>;

/// The seeds for sample_point(). Each use has its own, so that its points are not correlated with those of another. The
/// values are arbitrary, but changing one changes the bytes of every bake.
namespace sample_seed {
/// For the few rays that test whether a point is inside a solid, which are the same for every point.
inline constexpr std::uint32_t enclosure = 0;
inline constexpr std::uint32_t shadow_ray_start = 3;
inline constexpr std::uint32_t point_on_lamp = 5;
inline constexpr std::uint32_t bounce = 7;
inline constexpr std::uint32_t choice_of_emitter = 11;
inline constexpr std::uint32_t point_on_emitter = 13;
inline constexpr std::uint32_t first_gather = 17;
inline constexpr std::uint32_t second_gather = 19;
}  // namespace sample_seed

/// An integer hash in which each bit of `x` affects every bit of the result.
constexpr std::uint32_t hashed(std::uint32_t x) {
    x = (x ^ x >> 16U) * 0x7FEB'352DU;
    x = (x ^ x >> 15U) * 0x846C'A68BU;
    return x ^ x >> 16U;
}

/// Maps the top 24 bits, which a float holds exactly, to the range from 0 up to but not including 1.
constexpr float unit_of(std::uint32_t bits) {
    return static_cast<float>(bits >> 8U) / (1U << 24U);
}

static_assert(unit_of(~0U) < 1, "a sample of exactly 1 would choose an entry past the end of a list");

constexpr std::uint32_t reversed_bits(std::uint32_t x) {
    x = x << 16U | x >> 16U;
    x = (x & 0x00FF'00FFU) << 8U | (x >> 8U & 0x00FF'00FFU);
    x = (x & 0x0F0F'0F0FU) << 4U | (x >> 4U & 0x0F0F'0F0FU);
    x = (x & 0x3333'3333U) << 2U | (x >> 2U & 0x3333'3333U);
    return (x & 0x5555'5555U) << 1U | (x >> 1U & 0x5555'5555U);
}

/// The Laine-Karras permutation: whether a bit flips depends only on the seed and the bits below it. On reversed bits,
/// that is an Owen scramble.
constexpr std::uint32_t scrambled_upward(std::uint32_t x, std::uint32_t seed) {
    x += seed;
    for (const std::uint32_t even : {0x6C50'B47CU, 0xB82F'1E52U, 0xC7AF'E638U, 0x8D22'F6E6U}) x ^= x * even;
    return x;
}

/// Point `number` of the sequence, in the unit square. Sequences with different seeds are uncorrelated.
constexpr Vec2 sample_point(std::uint32_t number, std::uint32_t seed) {
    const std::uint32_t first = reversed_bits(scrambled_upward(reversed_bits(number), hashed(seed)));
    // Sobol's second dimension multiplies the bits by Pascal's triangle, modulo 2.
    std::uint32_t second = first ^ (first >> 1U & 0x5555'5555U);
    second ^= second >> 2U & 0x3333'3333U;
    second ^= second >> 4U & 0x0F0F'0F0FU;
    second ^= second >> 8U & 0x00FF'00FFU;
    second ^= second >> 16U;
    return {unit_of(reversed_bits(scrambled_upward(first, hashed(seed + 1)))),
            unit_of(reversed_bits(scrambled_upward(second, hashed(~seed))))};
}

/// How many of the low bits of each coordinate z_order() uses.
inline constexpr unsigned z_order_bits = 12;

/// The Morton code of a texel, which gives each aligned square of texels consecutive numbers. If texels take their
/// samples in this order, neighbours fill in each other's strata, and filtering them removes far more noise than it
/// would with independent samples.
constexpr std::uint32_t z_order(std::uint32_t x, std::uint32_t y) {
    std::uint32_t number = 0;
    for (unsigned bit = 0; bit < z_order_bits; ++bit)
        number |= (x >> bit & 1U) << (2 * bit) | (y >> bit & 1U) << (2 * bit + 1);
    return number;
}

/// Maps the unit square uniformly to the unit disc.
inline Vec2 on_disc(Vec2 sample) {
    const float radius = std::sqrt(sample.x);
    return {radius * std::cos(2 * pi * sample.y), radius * std::sin(2 * pi * sample.y)};
}

/// Maps the unit square uniformly to the unit sphere.
inline Vec3 on_sphere(Vec2 sample) {
    const float height = 1 - 2 * sample.x;
    const Vec2 around = on_disc({1 - height * height, sample.y});
    return {around.x, height, around.y};
}

/// Maps the unit square uniformly to a triangle, and returns the barycentric weights.
inline Vec3 on_triangle(Vec2 sample) {
    const float across = std::sqrt(sample.x);
    return {1 - across, across * (1 - sample.y), across * sample.y};
}

/// Estimates the variance of the mean of some samples, as if they were independent. Stratified samples have less.
class SampleVariance {
public:
    void add(double sample) {
        sum_ += sample;
        squares_ += sample * sample;
        ++count_;
    }
    float variance_of_mean() const {
        if (count_ <= 1) return 0;
        const double squared_deviations = std::max(squares_ - sum_ * sum_ / count_, 0.0);
        return static_cast<float>(squared_deviations / (count_ * (count_ - 1)));
    }

private:
    double sum_ = 0;
    double squares_ = 0;
    double count_ = 0;
};

/// An orthonormal basis around a unit normal.
struct TangentFrame {
    explicit TangentFrame(Vec3 unit)
        : normal(unit), right(normalize(cross(axis_away_from(unit), unit))), up(cross(unit, right)) {}

    Vec3 along(Vec2 offset) const { return right * offset.x + up * offset.y; }
    /// Maps the unit square to the hemisphere above the surface, with a density in proportion to the cosine of the
    /// angle from the normal (Malley's method).
    Vec3 cosine_weighted(Vec2 sample) const { return along(on_disc(sample)) + normal * std::sqrt(1 - sample.x); }

    Vec3 normal, right, up;

private:
    /// An axis that is far enough from parallel to `unit` for their cross product to be accurate.
    static Vec3 axis_away_from(Vec3 unit) {
        constexpr float nearly_parallel = 0.9F;
        return std::abs(unit.y) < nearly_parallel ? Vec3{0, 1, 0} : Vec3{1, 0, 0};
    }
};

}  // namespace leafbin
