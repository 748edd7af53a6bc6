// Replaces `new` with an allocator that uses huge pages, because page faults would otherwise take a quarter of a large
// compile. Only the command does this. The library leaves the choice of allocator to its host.
#include <cstdlib>
#include <new>

#include "cli/os.h"

#ifndef __SANITIZE_ADDRESS__
void* operator new(std::size_t size) {
    void* block = leafbin::allocate_for_filling(size > 0 ? size : 1);
    if (block == nullptr) throw std::bad_alloc();
    return block;
}

void operator delete(void* block) noexcept {
    std::free(block);
}

void operator delete(void* block, std::size_t /*size*/) noexcept {
    std::free(block);
}
#endif
