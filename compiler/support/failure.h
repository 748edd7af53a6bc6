// Inside the compiler, bad input is an exception. compile() turns it into a value.
#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>

#include "leafbin/result.h"

namespace leafbin {

class Failure : public std::runtime_error {
public:
    explicit Failure(const std::string& message, ErrorCode code = ErrorCode::bad_input)
        : std::runtime_error(message), code_(code) {}

    /// The code of the Error that compile() makes of this failure.
    ErrorCode code() const { return code_; }

private:
    ErrorCode code_;
};

/// Throws a Failure that blames the input.
template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
    throw Failure(fmt::format(format, std::forward<Args>(args)...));
}

/// Throws a Failure that has another cause than the input, such as ErrorCode::out_of_memory.
template <class... Args>
[[noreturn]] void fail_with(ErrorCode code, fmt::format_string<Args...> format, Args&&... args) {
    throw Failure(fmt::format(format, std::forward<Args>(args)...), code);
}

}  // namespace leafbin
