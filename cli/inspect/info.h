// The work of `leafbin info`: prints the counts and sizes of a level.
#pragma once

#include "leafbin/level.h"

namespace leafbin {

std::string info_as_json(const Level& level);
std::string info_as_text(const Level& level);

}  // namespace leafbin
