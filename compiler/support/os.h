// The compiler's only use of the operating system. os.cpp has a side for Windows and one for POSIX. The viewer builds
// that file too, for its screenshots and its arguments.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "leafbin/result.h"

namespace leafbin {

/// Writes the bytes beside the file and then renames them over it, so that a failure or a kill leaves the old file
/// whole. A symbolic link stays a link, and a device or pipe is written in place. An error names the path.
[[nodiscard]] std::optional<Error> replace_file(const std::filesystem::path& path, std::span<const std::byte> bytes);

/// The bytes of memory that this process may use at most.
std::uint64_t memory_limit();

/// A program calls this first. It returns the arguments as UTF-8, and on Windows makes paths and output use that too.
std::vector<std::string> start_program(int argc, char** argv);

}  // namespace leafbin
