// Well-spread sample points, which depend only on their number. They are Sobol's, scrambled as in Burley, "Practical
// Hash-based Owen Scrambling". Any run of 2^k of them that starts at a multiple of 2^k covers the square evenly.
#pragma once

#include <numbers>

#include "runtime/math/geometry.h"

namespace leafbin {

inline constexpr float pi = std::numbers::pi_v<float>;

constexpr std::uint32_t hashed(std::uint32_t x) {
    x = (x ^ x >> 16U) * 0x7FEB'352DU;
    x = (x ^ x >> 15U) * 0x846C'A68BU;
    return x ^ x >> 16U;
}

/// From 0 up to 1.
constexpr float unit_of(std::uint32_t bits) {
    return static_cast<float>(bits >> 8U) / (1U << 24U);
}

constexpr std::uint32_t reversed_bits(std::uint32_t x) {
    x = x << 16U | x >> 16U;
    x = (x & 0x00FF'00FFU) << 8U | (x >> 8U & 0x00FF'00FFU);
    x = (x & 0x0F0F'0F0FU) << 4U | (x >> 4U & 0x0F0F'0F0FU);
    x = (x & 0x3333'3333U) << 2U | (x >> 2U & 0x3333'3333U);
    return (x & 0x5555'5555U) << 1U | (x >> 1U & 0x5555'5555U);
}

/// Flips each bit or not, depending only on the bits below it.
constexpr std::uint32_t scrambled_upward(std::uint32_t x, std::uint32_t seed) {
    x += seed;
    for (const std::uint32_t even : {0x6C50'B47CU, 0xB82F'1E52U, 0xC7AF'E638U, 0x8D22'F6E6U}) x ^= x * even;
    return x;
}

/// Points with different seeds have nothing to do with each other.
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

/// Numbers the texels of a lightmap so that each aligned square of them has consecutive numbers. If each takes the next
/// samples, neighbours fill in each other's gaps, and filtering them is far better than averaging random ones.
constexpr std::uint32_t z_order(std::uint32_t x, std::uint32_t y) {
    std::uint32_t number = 0;
    for (unsigned bit = 0; bit < 12; ++bit) number |= (x >> bit & 1U) << (2 * bit) | (y >> bit & 1U) << (2 * bit + 1);
    return number;
}

inline Vec2 on_disc(Vec2 sample) {
    const float radius = std::sqrt(sample.x);
    return {radius * std::cos(2 * pi * sample.y), radius * std::sin(2 * pi * sample.y)};
}

inline Vec3 on_sphere(Vec2 sample) {
    const float height = 1 - 2 * sample.x;
    const Vec2 around = on_disc({1 - height * height, sample.y});
    return {around.x, height, around.y};
}

/// Barycentric weights.
inline Vec3 on_triangle(Vec2 sample) {
    const float across = std::sqrt(sample.x);
    return {1 - across, across * (1 - sample.y), across * sample.y};
}

/// Tells how far the mean of some samples is likely to be off.
class SampleVariance {
public:
    void add(double sample) {
        sum_ += sample;
        squares_ += sample * sample;
        ++count_;
    }
    float variance_of_mean() const {
        return count_ > 1 ? static_cast<float>(std::max(squares_ - sum_ * sum_ / count_, 0.0) / (count_ * (count_ - 1)))
                          : 0;
    }

private:
    double sum_ = 0;
    double squares_ = 0;
    double count_ = 0;
};

/// Two unit vectors at right angles to a unit normal, and to each other.
struct TangentFrame {
    explicit TangentFrame(Vec3 unit)
        : normal(unit),
          right(normalize(cross(std::abs(unit.y) < 0.9F ? Vec3{0, 1, 0} : Vec3{1, 0, 0}, unit))),
          up(cross(unit, right)) {}

    Vec3 along(Vec2 offset) const { return right * offset.x + up * offset.y; }
    /// A direction above the surface, the more likely the more light from there would count.
    Vec3 cosine_weighted(Vec2 sample) const { return along(on_disc(sample)) + normal * std::sqrt(1 - sample.x); }

    Vec3 normal, right, up;
};

}  // namespace leafbin
