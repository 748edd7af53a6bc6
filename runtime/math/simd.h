// Chooses among the versions of a function that Highway has compiled for each kind of SIMD. Highway can choose by
// itself, but only with its library, and the runtime is to need just its headers. Include this before them.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>

// The rasteriser needs vectors of four lanes, so a processor without SIMD gets Highway's emulation of them.
#define HWY_BROKEN_EMU128 0
// Highway's own assertions would call its library.
#define HWY_IS_DEBUG_BUILD 0

#if defined(__x86_64__) || defined(_M_X64)
#define LEAFBIN_X86_64
#define HWY_DISABLE_PCLMUL_AES
#define HWY_DISABLE_F16C
// Highway gives newer targets lower bits, so the mask is SSSE3 and every target after AVX-512. None of those would gain
// enough to be worth building.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | (HWY_AVX3 - 1))
#elif !defined(HWY_COMPILE_ONLY_STATIC)
// Every ARM64 processor has NEON, so there is nothing to choose.
#define HWY_COMPILE_ONLY_STATIC
#endif

namespace leafbin {

enum class Simd : std::uint8_t { baseline, sse4, avx2, avx512 };

/// The widest kind of SIMD that the processor has.
Simd detect_simd();
/// The kind that LEAFBIN_DISPATCH picks. It is `baseline` until static initialisation sets it to detect_simd(). Tests
/// lower it, to run the code for each kind.
extern std::atomic<Simd> simd_in_use;

/// `versions` has an entry for each kind of Simd, which is null if that kind was not compiled. The baseline always is.
template <class Function>
Function* best_version(const std::array<Function*, 4>& versions) {
    auto kind = static_cast<std::size_t>(simd_in_use.load(std::memory_order_relaxed));
    while (versions[kind] == nullptr) --kind;
    return versions[kind];
}

}  // namespace leafbin

#ifdef HWY_COMPILE_ONLY_STATIC
#define LEAFBIN_DISPATCH(function) HWY_STATIC_DISPATCH(function)
#else
#define LEAFBIN_DISPATCH(function)                                                                                    \
    best_version<decltype(HWY_STATIC_DISPATCH(function))>({&HWY_STATIC_DISPATCH(function), HWY_CHOOSE_SSE4(function), \
                                                           HWY_CHOOSE_AVX2(function), HWY_CHOOSE_AVX3(function)})
#endif
