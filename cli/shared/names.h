// How the programs spell the library's enumerations.
#pragma once

#include <string_view>

#include "leafbin/node_desc.h"

namespace leafbin {

constexpr std::string_view name_of(AlphaMode mode) {
    return std::array{"opaque", "mask", "blend"}[static_cast<std::size_t>(mode)];
}

constexpr std::string_view name_of(NodeKind kind) {
    return std::array{"group",  "transform", "mesh",      "switch", "lod",   "billboard",
                      "camera", "light",     "keyframed", "level",  "custom"}[static_cast<std::size_t>(kind)];
}

}  // namespace leafbin
