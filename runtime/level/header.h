// The part of a level that is read before the rest can be trusted: identifier, version, size and checksum.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "leafbin/level.h"

namespace leafbin {

/// Says why these bytes are not a whole level of a known version, if they are not.
std::optional<Error> check_header(std::span<const std::byte> file, Trust trust);

/// Fills in the size and checksum of a finished buffer. False if it has no header.
bool seal(std::span<std::byte> file);

}  // namespace leafbin
