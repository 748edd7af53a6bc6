// A list of values for each of many keys, stored in two flat arrays and filled by a counting sort.
#pragma once

#include <cassert>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace leafbin {

template <class T>
class Buckets {
public:
    /// Calls list(add) twice, once to count and once to fill. Both times it must call add(key, value) for the same
    /// entries, with keys below `key_count`. The values of a key keep their order.
    template <class List>
    Buckets(std::size_t key_count, List list) : starts_(key_count + 2) {
        list([&](std::uint32_t key, const T& /*value*/) {
            assert(key < key_count);
            ++starts_[key + 2];
        });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        values_.resize(starts_.back());
        // Each key's start is kept one place to the right while it is filled, so it ends up as the next key's start.
        list([&](std::uint32_t key, const T& value) {
            std::uint32_t& next = starts_[key + 1];
            assert(next < values_.size() && "list() added more entries the second time");
            values_[next] = value;
            ++next;
        });
        assert(starts_[key_count] == values_.size() && "list() added other entries the second time");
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
