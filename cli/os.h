// The command's only use of the operating system. These change the whole process, so the library does not have them.
#pragma once

#include <string_view>

namespace leafbin {

bool stderr_is_terminal();

/// Works as malloc() does, but asks for huge pages for a large block, which then takes far fewer page faults to fill.
void* allocate_for_filling(std::size_t size);

/// From now on, a crash prints `line` to stderr and exits with 1. An empty line puts the default behaviour back.
void exit_on_crash(std::string_view line);

}  // namespace leafbin
