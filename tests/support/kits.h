// Lua functions that build levels from kit pieces.
#pragma once

#include "tests/support/levels.h"

namespace leafbin::test {

/// panel(cells) is a bulging square, 2 m wide, that faces +Z. room(side) is a closed cube of side * side panels on each
/// wall, seen from inside. Its walls have different panels, so they meet in T-junctions. It can be left open at -Z.
inline const std::string kit_prelude = R"(
function panel(cells)
    local positions, faces = {}, {}
    for y = 0, cells do for x = 0, cells do
        local u, v = 2 * x / cells - 1, 2 * y / cells - 1
        positions[#positions + 1] = { u, v, 0.2 * (1 - u * u) * (1 - v * v) }
        local at = #positions
        if x > 0 and y > 0 then faces[#faces + 1] = { at - cells - 2, at - cells - 1, at, at - 1 } end
    end end
    return mesh { positions = positions, faces = faces }
end
function room(side, is_open)
    local walls = {}
    for w, turn in ipairs { { 0, 0, 0 }, { 0, 90, 0 }, { 0, 180, 0 }, { 0, 270, 0 }, { 90, 0, 0 }, { -90, 0, 0 } } do
        local piece, wall = panel(6 + w % 3), { name = 'wall ' .. w, rotation = turn }
        for x = 1, side do for y = 1, side do
            wall[#wall + 1] = group { position = { 2 * x - side - 1, 2 * y - side - 1, -side }, piece }
        end end
        if w > 1 or not is_open then walls[#walls + 1] = group(wall) end
    end
    return walls
end
)";

}  // namespace leafbin::test
