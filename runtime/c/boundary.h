// What every function of the C interface does on the way in and out: it checks its arguments, selects the caller's
// allocator, and turns failures into a status and a message.
#pragma once

#include <bit>
#include <cstring>
#include <new>
#include <optional>
#include <string_view>

#include "leafbin/leafbin.h"
#include "leafbin/source_objects.h"

namespace leafbin::c {

/// The caller's allocator. If both functions are null, malloc() and free() are used.
struct Allocator {
    void* (*allocate)(void* user, std::size_t size) = nullptr;
    void (*release)(void* user, void* block, std::size_t size) = nullptr;
    void* user = nullptr;
};

/// Makes this thread's `new` use an allocator for as long as it lives.
class AllocatorScope {
public:
    explicit AllocatorScope(const Allocator& allocator);
    AllocatorScope(const AllocatorScope&) = delete;
    AllocatorScope& operator=(const AllocatorScope&) = delete;
    ~AllocatorScope();

private:
    const Allocator* outer_;
};

/// Keeps the message for leafbin_error_message(), without allocating, and returns the status.
leafbin_status failed(leafbin_status status, std::string_view message);

inline leafbin_status misused(std::string_view message) {
    return failed(LEAFBIN_ERROR_USAGE, message);
}

/// Returns work(), which allocates from `allocator`. An exception becomes a status, since none may reach C.
template <class Work>
leafbin_status guarded(const Allocator& allocator, Work work) {
    const AllocatorScope scope(allocator);
#ifdef __cpp_exceptions
    try {
        return work();
    } catch (const std::bad_alloc&) {
        return failed(LEAFBIN_ERROR_MEMORY, "out of memory");
    } catch (const std::exception& error) {
        return misused(error.what());
    }
#else
    return work();
#endif
}

inline constexpr std::string_view unsized_struct = "a struct is null, or its struct_size is not set";

/// True if the struct is there, and its struct_size covers more than that field itself.
template <class Struct>
bool is_sized(const Struct* given) {
    return given != nullptr && given->struct_size > sizeof given->struct_size;
}

/// Copies the caller's struct. If that is from an earlier release, the fields that it lacks are zero.
template <class Struct>
Struct read_struct(const Struct* given) {
    Struct own{};
    if (given != nullptr) std::memcpy(&own, given, std::min<std::size_t>(given->struct_size, sizeof own));
    return own;
}

/// Writes as much of a struct as the caller's struct_size has room for, and keeps that size.
template <class Struct>
leafbin_status write_struct(Struct own, Struct* to) {
    if (!is_sized(to)) return misused(unsized_struct);
    own.struct_size = to->struct_size;
    std::memcpy(to, &own, std::min<std::size_t>(own.struct_size, sizeof own));
    return LEAFBIN_OK;
}

/// Views an array of a C++ type as one of the C type that has the same layout.
template <class To, class From>
const To* view_as(std::span<const From> items) {
    static_assert(sizeof(To) == sizeof(From));
    return reinterpret_cast<const To*>(items.data());
}

// clang-format off
inline leafbin_vec3 to_c(Vec3 v) { return {v.x, v.y, v.z}; }
inline leafbin_box to_c(const Box& box) { return {to_c(box.min), to_c(box.max)}; }
inline leafbin_batch to_c(const Batch& batch) { return {batch.bin, batch.first_index, batch.index_count}; }
inline Vec3 from_c(leafbin_vec3 v) { return {v.x, v.y, v.z}; }
// clang-format on

}  // namespace leafbin::c

struct leafbin_level {
    leafbin::c::Allocator allocator;
    leafbin::Level level;
    std::optional<leafbin::SourceObjects> objects;

    std::span<const leafbin::SourceObject> all_objects() const {
        return objects ? objects->all() : std::span<const leafbin::SourceObject>();
    }
};
