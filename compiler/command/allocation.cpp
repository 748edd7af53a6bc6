// Page faults would be a quarter of a large compile. Only the command replaces `new`: the library leaves that to its
// host.
#include <cstdlib>
#include <new>

#include "compiler/core/os.h"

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
