// Lets the command see when Assimp is running. Assimp loops for ever on some damaged files and cannot be interrupted,
// so only whoever owns the process can end that.
#pragma once

#include <atomic>
#include <cstdint>

namespace leafbin {

/// Only one Assimp import runs at a time. These are safe to read in a signal handler.
struct AssimpActivity {
    /// Goes up by one for each import.
    std::atomic<std::uint32_t> imports = 0;
    /// The size of the files that the running import has opened, or 0 if none is running.
    std::atomic<std::uint64_t> bytes_opened = 0;
};

inline AssimpActivity assimp_activity;

}  // namespace leafbin
