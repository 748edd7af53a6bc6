// Inside the compiler, bad input is an exception. compile() turns it into a value.
#pragma once

#include <fmt/core.h>

#include <new>
#include <stdexcept>
#include <string>
#include <utility>

namespace leafbin {

class Failure : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
    throw Failure(fmt::format(format, std::forward<Args>(args)...));
}

/// A lack of memory, with the file that was being read. It is not a Failure, so no reader that turns those into
/// warnings can take it for a fault of its file.
class OutOfMemoryReading : public std::bad_alloc {
public:
    explicit OutOfMemoryReading(const std::string& file) : message_(file + ": out of memory while reading it") {}

    const char* what() const noexcept override { return message_.what(); }

private:
    /// Unlike a string, this can be copied without allocating.
    std::runtime_error message_;
};

}  // namespace leafbin
