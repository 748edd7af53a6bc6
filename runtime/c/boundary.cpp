// The library has a copy of the C++ library inside it, and exports none of it. So it can replace `new` for itself
// alone, which sends the runtime's every allocation to the caller's allocator and changes nothing in the caller's
// program.
#include "runtime/c/boundary.h"

#include <cstdlib>
#include <utility>

namespace leafbin::c {
namespace {

thread_local const Allocator* current_allocator = nullptr;
thread_local std::array<char, 1024> last_message{};

}  // namespace

AllocatorScope::AllocatorScope(const Allocator& allocator) : outer_(std::exchange(current_allocator, &allocator)) {}

AllocatorScope::~AllocatorScope() {
    current_allocator = outer_;
}

leafbin_status failed(leafbin_status status, std::string_view message) {
    // A long message loses its start, which is a path, and keeps the cause. It must not begin inside a character.
    message.remove_prefix(message.size() - std::min(message.size(), last_message.size() - 1));
    while (!message.empty() && (static_cast<unsigned char>(message[0]) & 0xC0U) == 0x80) message.remove_prefix(1);
    last_message[message.copy(last_message.data(), message.size())] = '\0';
    return status;
}

}  // namespace leafbin::c

const char* leafbin_error_message(void) {
    return leafbin::c::last_message.data();
}

const char* leafbin_version(void) {
    return LEAFBIN_VERSION;
}

#ifdef LEAFBIN_REPLACES_NEW

namespace {

// It comes just before each block, so that a block can be freed from anywhere.
struct BlockHeader {
    leafbin::c::Allocator allocator;
    void* start;
    std::size_t size;
};

void* allocate(std::size_t size, std::size_t alignment) {
    const leafbin::c::Allocator* chosen = leafbin::c::current_allocator;
    BlockHeader header{chosen != nullptr ? *chosen : leafbin::c::Allocator{}, nullptr,
                       size + alignment + sizeof(BlockHeader)};
    if (header.size > size)
        header.start = header.allocator.allocate != nullptr
                           ? header.allocator.allocate(header.allocator.user, header.size)
                           : std::malloc(header.size);
#ifdef __cpp_exceptions
    if (header.start == nullptr) throw std::bad_alloc();
#else
    if (header.start == nullptr) std::abort();
#endif
    std::byte* block = static_cast<std::byte*>(header.start) + sizeof header;
    block += (0 - reinterpret_cast<std::uintptr_t>(block)) % alignment;
    std::memcpy(block - sizeof header, &header, sizeof header);
    return block;
}

void release(void* block) {
    if (block == nullptr) return;
    BlockHeader header{};
    std::memcpy(&header, static_cast<std::byte*>(block) - sizeof header, sizeof header);
    header.allocator.release != nullptr ? header.allocator.release(header.allocator.user, header.start, header.size)
                                        : std::free(header.start);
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
