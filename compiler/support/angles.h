// Sine and cosine by their Taylor series. The C library's differ in their last bits between systems, and a level's
// bytes must not.
#pragma once

#include <cmath>
#include <numbers>

namespace leafbin {

/// The result is exact at multiples of 90 degrees.
inline double cos_degrees(double degrees) {
    double turn = std::abs(std::remainder(degrees, 360));
    const double sign = turn > 90 ? -1 : 1;
    if (turn > 90) turn = 180 - turn;
    if (turn == 90) return 0;
    const double radians = turn * (std::numbers::pi / 180);
    double series = 1;
    for (int k = 24; k > 0; k -= 2) series = 1 - series * radians * radians / (k * (k - 1));
    return sign * series;
}

inline double sin_degrees(double degrees) {
    return cos_degrees(degrees - 90);
}

}  // namespace leafbin
