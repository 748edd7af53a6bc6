#include "compiler/support/parallel.h"

#include <cassert>

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/task_arena.h>

namespace leafbin {

void with_threads(unsigned threads, const std::function<void()>& work) {
    if (threads == 0) return work();
    // oneTBB makes no more threads than cores unless it is told to.
    const std::size_t allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
    const tbb::global_control control(tbb::global_control::max_allowed_parallelism,
                                      std::max<std::size_t>(threads, allowed));
    tbb::task_arena(static_cast<int>(threads)).execute(work);
}

void run_both(const std::function<void()>& first, const std::function<void()>& second) {
    tbb::parallel_invoke(first, second);
}

void for_blocks(std::size_t count, std::size_t block, const std::function<void(std::size_t, std::size_t)>& work) {
    if (count == 0) return;
    assert(block > 0);
    if (count <= block) return work(0, count);
    tbb::parallel_for(std::size_t{0}, (count + block - 1) / block,
                      [&](std::size_t index) { work(index * block, std::min(count, (index + 1) * block)); });
}

}  // namespace leafbin
