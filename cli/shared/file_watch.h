// Notices that files have changed. It asks for their times and sizes, which works on every system and on network
// drives, and also when an editor saves by renaming a new file over the old one.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>

namespace leafbin {

/// A number that changes whenever the file or folder does. It is 0 if there is none.
std::uint64_t stamp_of(const std::filesystem::path& path);

class FileWatch {
public:
    /// How long to wait between calls of has_changed().
    static constexpr std::chrono::milliseconds interval{200};

    /// Take the stamp before reading the file, so that a change made meanwhile is noticed. A file that is watched
    /// already keeps its first stamp.
    void add(const std::filesystem::path& path, std::uint64_t stamp) { files_.try_emplace(path, Stamps{stamp, stamp}); }

    /// True once for each change. It waits for a call that finds nothing new, so a file that is still being written is
    /// left alone.
    bool has_changed();

    bool has(const std::filesystem::path& path) const { return files_.contains(path); }

private:
    struct Stamps {
        std::uint64_t read = 0;
        std::uint64_t latest = 0;
    };

    std::map<std::filesystem::path, Stamps> files_;
};

}  // namespace leafbin
