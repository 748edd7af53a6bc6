#pragma once

#include <string>
#include <string_view>

namespace leafbin {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_usage = 2;

/// Escapes control characters, so that a name from a file cannot drive a terminal or fake a line.
std::string printable(std::string_view text);

/// Writes one printable line to stderr.
void say(std::string_view prefix, std::string_view text);

}  // namespace leafbin
