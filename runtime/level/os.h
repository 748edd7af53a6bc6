// The runtime's only use of the operating system. os.cpp has a side for Windows and one for POSIX.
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

/// On Windows, path::string() is in a code page that cannot hold every name. Leafbin's text is always UTF-8.
inline std::string utf8_of(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

inline std::filesystem::path path_of_utf8(std::string_view text) {
    return std::u8string(text.begin(), text.end());
}

/// Maps a regular file read-only. `read_all` hints that every byte is about to be read.
Result<MappedFile> map_file(const std::filesystem::path& path, bool read_all);

}  // namespace leafbin
