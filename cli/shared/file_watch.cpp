#include "cli/shared/file_watch.h"

namespace leafbin {

std::uint64_t stamp_of(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::file_time_type written = std::filesystem::last_write_time(path, error);
    if (error) return 0;
    constexpr std::uint64_t large_odd_number = 0x9E37'79B9'7F4A'7C15;
    return static_cast<std::uint64_t>(written.time_since_epoch().count()) +
           std::filesystem::file_size(path, error) * large_odd_number;
}

bool FileWatch::has_changed() {
    bool differs = false;
    bool has_settled = true;
    for (auto& [path, stamps] : files_) {
        const std::uint64_t now = stamp_of(path);
        differs |= now != stamps.read;
        has_settled &= now == stamps.latest;
        stamps.latest = now;
    }
    if (!differs || !has_settled) return false;
    for (auto& [path, stamps] : files_) stamps.read = stamps.latest;
    return true;
}

}  // namespace leafbin
