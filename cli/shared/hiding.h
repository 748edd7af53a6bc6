// What --hide means.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "leafbin/level.h"

namespace leafbin {

/// The instances of the objects whose names match, and of everything below them. It fails if a pattern matches no
/// object, or if any of those objects is merged into the level.
Result<std::vector<std::uint32_t>> instances_to_hide(const Level& level, std::span<const std::string> patterns);

}  // namespace leafbin
