// Lists of values for each of many keys, in two flat arrays.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace leafbin {

template <class T>
class Buckets {
public:
    /// Calls list(add) twice; it must call add(key, value) for the same entries both times. Order is kept.
    template <class List>
    Buckets(std::size_t key_count, List list) : starts_(key_count + 2) {
        list([&](std::uint32_t key, const T& /*value*/) { ++starts_[key + 2]; });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        values_.resize(starts_.back());
        list([&](std::uint32_t key, const T& value) { values_[starts_[key + 1]++] = value; });
    }

    std::size_t size() const { return starts_.size() - 2; }
    std::span<T> operator[](std::uint32_t key) {
        return {values_.data() + starts_[key], values_.data() + starts_[key + 1]};
    }
    std::span<const T> operator[](std::uint32_t key) const {
        return {values_.data() + starts_[key], values_.data() + starts_[key + 1]};
    }

private:
    std::vector<std::uint32_t> starts_;
    std::vector<T> values_;
};

}  // namespace leafbin
