// The work of `leafbin report`: describes a level in plans and tables.
#pragma once

#include "leafbin/level.h"

namespace leafbin {

/// One HTML page that needs no other file and runs no script.
std::string report_as_html(const Level& level);

}  // namespace leafbin
