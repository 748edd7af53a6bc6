// The command's only use of the operating system. These change the whole process, so the library does not have them.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace leafbin {

bool stderr_is_terminal();

/// Works as malloc() does, but asks for huge pages for a large block, which then takes far fewer page faults to fill.
void* allocate_for_filling(std::size_t size);

/// From now on, a crash inside Assimp prints `start` and the cause to stderr, and exits with 1. So does an Assimp
/// import that takes far more time or memory than the size of its files can explain. Any other crash is Leafbin's own
/// fault, and ends the process as it would have done. An empty `start` turns the guard off.
void guard_importer(std::string_view start);

using Report = std::function<void(std::string_view text)>;

struct Outcome {
    int exit_code = 0;
    /// The signal that ended the work, or 0.
    int signal = 0;
    /// All that the work reported, joined.
    std::string reports;
};

/// Does some work in a copy of this process, which must not have started a thread, and waits for it. A crash counts as
/// exit code 1. Windows cannot copy a process, so there the work is done in this one.
Outcome run_apart(const std::function<int(const Report&)>& work);

}  // namespace leafbin
