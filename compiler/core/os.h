// The compiler's only use of the operating system. To port it, rewrite os.cpp, which also has write_file().
#pragma once

#include <string_view>

namespace leafbin {

bool stderr_is_terminal();

/// As malloc(), but a large block asks for huge pages, which take a fraction of the page faults to fill.
void* allocate_for_filling(std::size_t size);

/// From now on a crash prints the line and exits with 1. An empty line puts the default behaviour back.
void exit_on_crash(std::string_view line);

}  // namespace leafbin
