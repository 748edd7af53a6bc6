// Sends the runtime's allocations to the caller's allocator.
//
// The library has a copy of the C++ library inside it, and exports none of it. So it can replace `new` for itself
// alone, which changes nothing in the caller's program.
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <utility>

#include "runtime/c/boundary.h"

namespace leafbin::c {
namespace {

thread_local const Allocator* current_allocator = nullptr;

}  // namespace

AllocatorScope::AllocatorScope(const Allocator& allocator) : outer_(std::exchange(current_allocator, &allocator)) {
    assert((allocator.allocate == nullptr) == (allocator.release == nullptr) &&
           "a block is freed by its own allocator");
}

AllocatorScope::~AllocatorScope() {
    current_allocator = outer_;
}

}  // namespace leafbin::c

#ifdef LEAFBIN_REPLACES_NEW

namespace {

// A header comes just before each block, so that `delete` finds the block's allocator on any thread and in any call.
struct BlockHeader {
    leafbin::c::Allocator allocator;
    /// The address and the size that the allocator gave, which include this header and the padding for alignment.
    void* start;
    std::size_t size;
};

void* take_from(const leafbin::c::Allocator& allocator, std::size_t size) {
    return allocator.allocate != nullptr ? allocator.allocate(allocator.user, size) : std::malloc(size);
}

void* allocate(std::size_t size, std::size_t alignment) {
    const leafbin::c::Allocator* chosen = leafbin::c::current_allocator;
    BlockHeader header{chosen != nullptr ? *chosen : leafbin::c::Allocator{}, nullptr,
                       size + alignment + sizeof(BlockHeader)};
    const bool has_overflowed = header.size <= size;
    if (!has_overflowed) header.start = take_from(header.allocator, header.size);
#ifdef __cpp_exceptions
    if (header.start == nullptr) throw std::bad_alloc();
#else
    if (header.start == nullptr) std::abort();
#endif
    std::byte* block = static_cast<std::byte*>(header.start) + sizeof header;
    // The caller's allocator need not align anything, so the block moves up to the next multiple of `alignment`.
    const std::size_t misalignment = reinterpret_cast<std::uintptr_t>(block) % alignment;
    if (misalignment != 0) block += alignment - misalignment;
    assert(block + size <= static_cast<std::byte*>(header.start) + header.size);
    std::memcpy(block - sizeof header, &header, sizeof header);
    return block;
}

void release(void* block) {
    if (block == nullptr) return;
    BlockHeader header{};
    std::memcpy(&header, static_cast<std::byte*>(block) - sizeof header, sizeof header);
    if (header.allocator.release != nullptr) {
        header.allocator.release(header.allocator.user, header.start, header.size);
    } else {
        std::free(header.start);
    }
}

}  // namespace

// The standard library's other forms, for arrays and for nothrow, call these.
// clang-format off
void* operator new(std::size_t size) { return allocate(size, __STDCPP_DEFAULT_NEW_ALIGNMENT__); }
void* operator new(std::size_t size, std::align_val_t alignment) { return allocate(size, static_cast<std::size_t>(alignment)); }
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { release(block); }
void operator delete(void* block, std::align_val_t /*alignment*/) noexcept { release(block); }
void operator delete(void* block, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept { release(block); }
// clang-format on

#endif
