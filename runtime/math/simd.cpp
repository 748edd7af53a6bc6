// Asks the processor which kinds of SIMD it has.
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

Simd detect_simd() {
    // The registers that the CPUID instruction fills.
    constexpr std::size_t ebx = 1;
    constexpr std::size_t ecx = 2;
    // Bits of ECX for CPUID's leaf 1.
    constexpr unsigned sse41_sse42 = 1U << 19U | 1U << 20U;
    constexpr unsigned fma_osxsave_avx = 1U << 12U | 1U << 27U | 1U << 28U;
    // Bits of EBX for CPUID's leaf 7.
    constexpr unsigned bmi1_avx2_bmi2 = 1U << 3U | 1U << 5U | 1U << 8U;
    constexpr unsigned avx512_f_dq_bw_vl = 3U << 16U | 3U << 30U;
    // Bits of XCR0, which says which registers the operating system saves. Reading it needs OSXSAVE.
    constexpr unsigned avx_state = 0x06;
    constexpr unsigned avx512_state = 0xE0;

    const auto has = [](int leaf, std::size_t word, unsigned bits) {
        std::array<int, 4> words{};
        __cpuidex(words.data(), leaf, 0);
        return (static_cast<unsigned>(words[word]) & bits) == bits;
    };
    if (!has(1, ecx, sse41_sse42)) return Simd::baseline;
    if (!has(1, ecx, fma_osxsave_avx) || (_xgetbv(0) & avx_state) != avx_state || !has(7, ebx, bmi1_avx2_bmi2))
        return Simd::sse4;
    return (_xgetbv(0) & avx512_state) == avx512_state && has(7, ebx, avx512_f_dq_bw_vl) ? Simd::avx512 : Simd::avx2;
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
