// The command's only use of the operating system. These change the whole process, so the library does not have them.
#pragma once

#include <string_view>

namespace leafbin {

bool stderr_is_terminal();

/// Works as malloc() does, but asks for huge pages for a large block, which then takes far fewer page faults to fill.
void* allocate_for_filling(std::size_t size);

/// From now on, a crash prints `start` and the cause to stderr, and exits with 1. So does an Assimp import that takes
/// far more time or memory than the size of its files can explain. An empty `start` turns both off.
void guard_importer(std::string_view start);

}  // namespace leafbin
