// The text of small brush maps.
#pragma once

#include <fmt/core.h>

#include "tests/support/levels.h"

namespace leafbin::test {

/// A box, whose axes `turn` leans about its middle. A `texture` with no space in it gets a plain Standard placing.
inline std::string brush(DVec3 low, DVec3 high, const std::string& texture = "wall", DVec3 turn = {}) {
    std::string text = "{\n";
    for (std::size_t face = 0; face < 6; ++face) {
        std::array<DVec3, 3> points;
        points.fill(face % 2 == 0 ? low : high);
        points[0][(face / 2 + 2 - face % 2) % 3] += 0.25;
        points[2][(face / 2 + 1 + face % 2) % 3] += 0.25;
        for (const DVec3 upright : points) {
            const DVec3 point = upright + cross(turn, upright - (low + high) / 2);
            text += fmt::format("( {} {} {} ) ", point.x, point.y, point.z);
        }
        text += texture + (texture.find(' ') == std::string::npos ? " 0 0 0 1 1\n" : "\n");
    }
    return text + "}\n";
}

inline std::string entity(const std::string& kind, const std::vector<Property>& keys, const std::string& brushes = {}) {
    std::string text = "{\n\"classname\" \"" + kind + "\"\n";
    for (const auto& [key, value] : keys) text += fmt::format("\"{}\" \"{}\"\n", key, value);
    return text + brushes + "}\n";
}

inline std::string world(const std::string& brushes, const std::vector<Property>& keys = {}) {
    return entity("worldspawn", keys, brushes);
}

/// Walls one unit thick around a cube that reaches this far from zero. It is open at the top if `roof` is empty.
inline std::string room(double reach, const std::string& roof = "wall") {
    std::string text;
    for (std::size_t side = 0; side < (roof.empty() ? 5 : 6); ++side) {
        DVec3 high{reach + 1, reach + 1, side < 4 ? reach : reach + 1};
        DVec3 low{-reach - 1, -reach - 1, -reach - 1};
        (side % 2 == 0 ? high : low)[side / 2] = side % 2 == 0 ? -reach : reach;
        text += brush(low, high, side == 5 ? roof : "wall");
    }
    return text;
}

}  // namespace leafbin::test
