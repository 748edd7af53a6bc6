// Takes the maximum of each SIMD lane over the indices, and then of the lanes and the few indices left over.
#include "runtime/level/largest_index.h"

#include <algorithm>
#include <cassert>

#include "runtime/math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/level/largest_index.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace leafbin::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Index>
std::uint32_t largest_of(std::span<const std::byte> bytes) {
    const hn::ScalableTag<Index> d;
    const auto* indices = reinterpret_cast<const Index*>(bytes.data());
    const std::size_t count = bytes.size() / sizeof(Index);
    auto lanes = hn::Zero(d);
    std::size_t at = 0;
    for (; at + hn::Lanes(d) <= count; at += hn::Lanes(d)) lanes = hn::Max(lanes, hn::LoadU(d, indices + at));
    Index largest = hn::GetLane(hn::MaxOfLanes(d, lanes));
    for (; at < count; ++at) largest = std::max(largest, indices[at]);
    return largest;
}

std::uint32_t find_largest(std::span<const std::byte> indices, std::uint32_t index_size) {
    return index_size == 2 ? largest_of<std::uint16_t>(indices) : largest_of<std::uint32_t>(indices);
}

}  // namespace leafbin::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace leafbin {

std::uint32_t largest_index(std::span<const std::byte> indices, std::uint32_t index_size) {
    assert((index_size == 2 || index_size == 4) && indices.size() % index_size == 0);
    assert(reinterpret_cast<std::uintptr_t>(indices.data()) % index_size == 0);
    return LEAFBIN_DISPATCH(find_largest)(indices, index_size);
}

}  // namespace leafbin
#endif
