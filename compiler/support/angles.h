// Trigonometry by series. The C library's functions differ in their last bits between systems, and a level's bytes must
// not.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace leafbin {

inline constexpr double radians_in_degree = std::numbers::pi / 180;

/// The result is exact at multiples of 90 degrees.
inline double cos_degrees(double degrees) {
    double turn = std::abs(std::remainder(degrees, 360));
    const double sign = turn > 90 ? -1 : 1;
    if (turn > 90) turn = 180 - turn;
    if (turn == 90) return 0;
    const double radians = turn * radians_in_degree;
    double series = 1;
    for (int k = 24; k > 0; k -= 2) series = 1 - series * radians * radians / (k * (k - 1));
    return sign * series;
}

inline double sin_degrees(double degrees) {
    return cos_degrees(degrees - 90);
}

inline double tan_radians(double radians) {
    const double degrees = radians / radians_in_degree;
    return sin_degrees(degrees) / cos_degrees(degrees);
}

/// The result is right to about 15 digits.
inline double atan_radians(double tangent) {
    if (std::abs(tangent) > 1) return std::copysign(std::numbers::pi / 2, tangent) - atan_radians(1 / tangent);
    // Halving the angle twice makes it small enough for a dozen terms of Gregory's series.
    for (int halvings = 0; halvings < 2; ++halvings) tangent /= 1 + std::sqrt(1 + tangent * tangent);
    double series = 0;
    for (int k = 25; k > 0; k -= 2) series = 1.0 / k - series * tangent * tangent;
    return 4 * tangent * series;
}

/// The cosine is clamped to its range. The result is right to about 7 digits.
inline double acos_radians(double cosine) {
    // Halving the angle twice makes it small enough for a few terms of the series for the arcsine.
    const double half_cosine = std::sqrt((1 + std::min(std::abs(cosine), 1.0)) / 2);
    const double sine = std::sqrt((1 - half_cosine) / 2);
    double series = 1;
    for (int k = 13; k > 0; k -= 2) series = 1 + series * sine * sine * (1.0 * k * k / ((k + 1) * (k + 2)));
    return cosine < 0 ? std::numbers::pi - 4 * sine * series : 4 * sine * series;
}

}  // namespace leafbin
