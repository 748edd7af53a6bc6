// Writes the dependency file that tells a build system which files a level was made from.
#pragma once

#include <filesystem>
#include <span>
#include <string>

namespace leafbin {

/// The rule that makes `target` depend on `inputs`, by their absolute paths, as both Make and Ninja read it. Fails on
/// a name that they have no way to spell.
std::string depfile_text(const std::filesystem::path& target, std::span<const std::filesystem::path> inputs);

}  // namespace leafbin
