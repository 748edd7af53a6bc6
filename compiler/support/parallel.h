// Loops over all cores whose results never depend on how the work was shared out.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace leafbin {

/// Runs `work` on the calling thread. Parallel loops inside it use this many threads, or one for each core if it is 0.
void with_threads(unsigned threads, const std::function<void()>& work);

/// Runs the two functions, side by side if a thread is free, and returns when both are done.
void run_both(const std::function<void()>& first, const std::function<void()>& second);

/// Divides the indices below `count` into blocks of `block`, and calls work(first, end) for each, in parallel. The
/// blocks do not depend on the number of threads. `block` is the grain size: choose it so that one block is much more
/// work than starting a task, which means thousands of cheap items, or a single costly one.
void for_blocks(std::size_t count, std::size_t block, const std::function<void(std::size_t, std::size_t)>& work);

/// Calls work(index) for each index below `count`, in parallel blocks of `block`.
template <class Work>
void for_each_index(std::size_t count, std::size_t block, Work work) {
    for_blocks(count, block, [&](std::size_t first, std::size_t end) {
        for (std::size_t index = first; index < end; ++index) work(static_cast<unsigned>(index));
    });
}

/// Calls work(index, found) for each index, and joins what the calls add to `found` in index order.
template <class T, class Work>
std::vector<T> collect(std::size_t count, std::size_t block, Work work) {
    std::vector<std::vector<T>> parts((count + block - 1) / block);
    for_blocks(count, block, [&](std::size_t first, std::size_t end) {
        std::vector<T> found;
        for (std::size_t index = first; index < end; ++index) work(static_cast<unsigned>(index), found);
        parts[first / block] = std::move(found);
    });
    std::size_t total = 0;
    for (const std::vector<T>& part : parts) total += part.size();
    std::vector<T> all;
    all.reserve(total);
    for (std::vector<T>& part : parts)
        all.insert(all.end(), std::make_move_iterator(part.begin()), std::make_move_iterator(part.end()));
    return all;
}

}  // namespace leafbin
