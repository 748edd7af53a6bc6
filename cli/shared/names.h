// How the programs spell the library's enumerations.
#pragma once

#include <string_view>

#include "leafbin/node_desc.h"

namespace leafbin {

constexpr std::string_view name_of(AlphaMode mode) {
    return std::array{"opaque", "mask", "blend"}[static_cast<std::size_t>(mode)];
}

constexpr std::string_view name_of(LightType type) {
    return std::array{"directional", "point", "spot"}[static_cast<std::size_t>(type)];
}

constexpr std::string_view name_of(Pass pass) {
    return std::array{"scene", "static", "dynamic", "terrain", "background"}[static_cast<std::size_t>(pass)];
}

constexpr std::string_view name_of(Channel channel) {
    return std::array{"position", "rotation", "scale"}[static_cast<std::size_t>(channel)];
}

constexpr std::string_view name_of(NodeKind kind) {
    return std::array{"group",  "transform", "mesh",      "switch", "lod",   "billboard",
                      "camera", "light",     "keyframed", "level",  "custom"}[static_cast<std::size_t>(kind)];
}

}  // namespace leafbin
