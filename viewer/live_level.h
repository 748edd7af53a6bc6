// Opens a level's file again whenever it changes.
#pragma once

#include "cli/shared/file_watch.h"
#include "leafbin/level.h"

namespace leafbin {

class LiveLevel {
public:
    explicit LiveLevel(std::filesystem::path path) : path_(std::move(path)) {}

    const std::filesystem::path& path() const { return path_; }
    /// Opens the file as it is now, and watches it from then on, even if it fails.
    Result<Level> open();
    /// Watches a level that this one links to as well.
    void include(const Level& linked);
    /// As FileWatch::has_changed().
    bool has_changed() { return watch_.has_changed(); }

private:
    std::filesystem::path path_;
    FileWatch watch_;
};

}  // namespace leafbin
