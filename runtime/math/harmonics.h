// Irradiance as spherical harmonics of three bands, after Ramamoorthi and Hanrahan, "An Efficient Representation for
// Irradiance Environment Maps". The constants of the basis and of the cosine are folded into the coefficients.
#pragma once

#include "leafbin/light.h"

namespace leafbin {

using Harmonics = std::array<Vec3, 9>;

/// The basis polynomials at a unit vector, in the order of BakedLight::harmonics.
constexpr std::array<float, 9> harmonic_terms(Vec3 n) {
    return {1, n.x, n.y, n.z, n.x * n.y, n.y * n.z, n.z * n.x, n.x * n.x - n.y * n.y, 3 * n.z * n.z - 1};
}

/// Adds light from one direction, which gives `lux` on a surface that faces it.
constexpr void add_light(Harmonics& harmonics, Vec3 toward, Vec3 lux) {
    // Each factor is its basis function's constant squared, times its band's coefficient of the clamped cosine.
    constexpr std::array<float, 9> factors{1.0F / 4,   1.0F / 2,   1.0F / 2,   1.0F / 2, 15.0F / 16,
                                           15.0F / 16, 15.0F / 16, 15.0F / 64, 5.0F / 64};
    const std::array<float, 9> terms = harmonic_terms(toward);
    for (std::size_t k = 0; k < terms.size(); ++k) harmonics[k] = harmonics[k] + lux * (factors[k] * terms[k]);
}

/// Rotates the light from its level's space to the space that `model` places the level in.
BakedLight turned_light(const BakedLight& light, const Mat4& model);

}  // namespace leafbin
