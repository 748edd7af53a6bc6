// Seeded random numbers.
#pragma once

#include <cstdint>
#include <random>

#include "leafbin/math.h"

namespace leafbin::test {

/// The same numbers on every system, which <random>'s distributions do not promise.
class Random {
public:
    explicit Random(std::uint32_t seed) : engine_(seed) {}
    float between(float low, float high) {
        return low + (high - low) * static_cast<float>(engine_() >> 8U) / (1 << 24);
    }
    std::uint32_t below(std::uint32_t limit) { return static_cast<std::uint32_t>(engine_() % limit); }
    Vec3 point(float reach) { return {between(-reach, reach), between(-reach, reach), between(-reach, reach)}; }

private:
    std::mt19937 engine_;
};

}  // namespace leafbin::test
