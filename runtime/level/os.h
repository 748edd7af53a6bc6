// The runtime's only use of the operating system. To port it, rewrite os.cpp.
#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "leafbin/result.h"

namespace leafbin {

struct MappedFile {
    std::span<const std::byte> bytes;
    std::shared_ptr<const void> owner;
};

/// Maps a regular file read-only. `read_all` hints that every byte is about to be read.
Result<MappedFile> map_file(const std::filesystem::path& path, bool read_all);

}  // namespace leafbin
