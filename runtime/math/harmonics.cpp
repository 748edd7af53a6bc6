// Evaluates and rotates baked light that is held as spherical harmonics.
#include "runtime/math/harmonics.h"

namespace leafbin {

Vec3 BakedLight::irradiance(Vec3 normal) const {
    const std::array<float, 9> terms = harmonic_terms(normal);
    Vec3 sum;
    for (std::size_t k = 0; k < terms.size(); ++k) sum = sum + harmonics[k] * terms[k];
    return max_each(sum, {}) + key * std::max(dot(normal, toward_key), 0.0F);
}

// Band 0 is a constant. Band 1 is a vector v, which a rotation R takes to R v. Band 2 is a quadratic form with a
// symmetric, traceless matrix Q, which R takes to R Q R^T. Each colour channel is rotated by itself.
BakedLight turned_light(const BakedLight& light, const Mat4& model) {
    const std::array axes{normalize(model.column(0)), normalize(model.column(1)), normalize(model.column(2))};
    const auto turn = [&](Vec3 v) { return axes[0] * v.x + axes[1] * v.y + axes[2] * v.z; };
    const auto row = [&](std::size_t r) { return Vec3{axes[0][r], axes[1][r], axes[2][r]}; };
    BakedLight turned = light;
    turned.toward_key = turn(light.toward_key);
    for (std::size_t c = 0; c < 3; ++c) {
        const auto h = [&](std::size_t k) { return light.harmonics[k][c]; };
        // Row i and column j of R Q R^T.
        const auto entry = [&](std::size_t i, std::size_t j) {
            const Vec3 v = row(j);
            return dot(row(i), Vec3{(h(7) - h(8)) * v.x + (h(4) * v.y + h(6) * v.z) / 2,
                                    (h(4) * v.x + h(5) * v.z) / 2 - (h(7) + h(8)) * v.y,
                                    (h(6) * v.x + h(5) * v.y) / 2 + 2 * h(8) * v.z});
        };
        const Vec3 linear = turn({h(1), h(2), h(3)});
        const std::array<float, 9> values{h(0),
                                          linear.x,
                                          linear.y,
                                          linear.z,
                                          2 * entry(0, 1),
                                          2 * entry(1, 2),
                                          2 * entry(2, 0),
                                          (entry(0, 0) - entry(1, 1)) / 2,
                                          entry(2, 2) / 2};
        for (std::size_t k = 0; k < values.size(); ++k) turned.harmonics[k][c] = values[k];
    }
    return turned;
}

}  // namespace leafbin
