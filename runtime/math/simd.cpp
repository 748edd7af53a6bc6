#include "runtime/math/simd.h"

#if defined(LEAFBIN_X86_64) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace leafbin {

#if !defined(LEAFBIN_X86_64)

Simd detect_simd() {
    return Simd::baseline;
}

#elif defined(_MSC_VER)

// The bits are those of the CPUID instruction, and of the register that says which vectors the system saves.
Simd detect_simd() {
    const auto has = [](int leaf, std::size_t word, unsigned bits) {
        std::array<int, 4> words{};
        __cpuidex(words.data(), leaf, 0);
        return (static_cast<unsigned>(words[word]) & bits) == bits;
    };
    if (!has(1, 2, 1U << 19U | 1U << 20U)) return Simd::baseline;
    if (!has(1, 2, 1U << 12U | 1U << 27U | 1U << 28U) || (_xgetbv(0) & 6U) != 6 ||
        !has(7, 1, 1U << 3U | 1U << 5U | 1U << 8U))
        return Simd::sse4;
    return (_xgetbv(0) & 0xE0U) == 0xE0 && has(7, 1, 3U << 16U | 3U << 30U) ? Simd::avx512 : Simd::avx2;
}

#else

Simd detect_simd() {
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("sse4.2")) return Simd::baseline;
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma"))
        return Simd::sse4;
    const bool has_avx512 =
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
    return has_avx512 ? Simd::avx512 : Simd::avx2;
}

#endif

std::atomic<Simd> simd_in_use = detect_simd();

}  // namespace leafbin
