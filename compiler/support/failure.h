// Inside the compiler, bad input is an exception. compile() turns it into a value.
#pragma once

#include <fmt/core.h>

#include <stdexcept>

namespace leafbin {

class Failure : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
    throw Failure(fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace leafbin
