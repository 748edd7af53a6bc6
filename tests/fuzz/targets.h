// What the fuzzer feeds its inputs to. Each target has a folder of seeds with its name.
#pragma once

#include <span>
#include <string_view>

namespace leafbin::test {

struct FuzzTarget {
    std::string_view name;
    /// Returns true if the input was read as sound, and false if it was refused. Anything else is a fault.
    bool (*run)(std::string_view input);
};

std::span<const FuzzTarget> fuzz_targets();

}  // namespace leafbin::test
