// Lets the command see when Assimp's own code is running. Assimp crashes or loops for ever on some damaged files and
// cannot be interrupted, so only whoever owns the process can deal with that.
#pragma once

#include <atomic>
#include <cstdint>

namespace leafbin {

/// Only one Assimp import runs at a time. These are safe to read in a signal handler.
struct AssimpActivity {
    /// True inside Assimp, and false again while it calls back into Leafbin, whose faults are not the file's.
    std::atomic<bool> is_running = false;
    /// Goes up by one for each import.
    std::atomic<std::uint32_t> imports = 0;
    /// The size of the files that the latest import has opened.
    std::atomic<std::uint64_t> bytes_opened = 0;
};

inline AssimpActivity assimp_activity;

}  // namespace leafbin
