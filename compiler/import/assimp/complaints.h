#pragma once

#include "compiler/import/import.h"

namespace leafbin {

struct Complaint {
    std::string text;
    bool is_error = false;
};

/// Turns what Assimp logged into warnings about what was really lost. Fails if the file was cut short.
void report_complaints(Import& import, std::span<const Complaint> complaints);

}  // namespace leafbin
