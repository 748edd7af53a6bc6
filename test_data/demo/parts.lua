-- The pieces that the cloister is built from. Each call returns a node.
local m = ...
local parts = {}

---@alias Point number[]

---@param low Point
---@param high Point
---@param made_of userdata
function parts.block(low, high, made_of)
    local size, position = {}, {}
    for axis = 1, 3 do size[axis], position[axis] = high[axis] - low[axis], (low[axis] + high[axis]) / 2 end
    return box { size = size, position = position, material = made_of, tile = 2 }
end

-- A stretch of wall along X, centred on the origin, with a round-topped opening.
---@param width number
---@param height number
---@param depth number
---@param radius number
---@param spring number  the height at which the curve starts
function parts.arch(width, height, depth, radius, spring)
    local outline = { { -width / 2, height }, { -width / 2, 0 }, { -radius, 0 } }
    for step = 0, 12 do
        local angle = math.pi * (1 - step / 12)
        outline[#outline + 1] = { radius * math.cos(angle), spring + radius * math.sin(angle) }
    end
    for _, corner in ipairs { { radius, 0 }, { width / 2, 0 }, { width / 2, height } } do outline[#outline + 1] = corner end

    local positions, uvs, front, back = {}, {}, {}, {}
    local faces = { front, back }
    ---@type fun(corner: Point, z: number, u: number, v: number): integer
    local function vertex(corner, z, u, v)
        positions[#positions + 1], uvs[#uvs + 1] = { corner[1], corner[2], z }, { u / 2, -v / 2 }
        return #positions
    end
    local along = 0
    for k, corner in ipairs(outline) do
        local after = outline[k % #outline + 1]
        local further = along + math.sqrt((after[1] - corner[1]) ^ 2 + (after[2] - corner[2]) ^ 2)
        front[k] = vertex(corner, depth / 2, corner[1], corner[2])
        table.insert(back, 1, vertex(corner, -depth / 2, corner[1], corner[2]))
        faces[#faces + 1] = { vertex(corner, depth / 2, 0, along), vertex(corner, -depth / 2, depth, along),
                              vertex(after, -depth / 2, depth, further), vertex(after, depth / 2, 0, further) }
        along = further
    end
    return mesh { positions = positions, uvs = uvs, faces = faces, material = m.sandstone }
end

---@param position Point
function parts.tree(position)
    local tree = { position = position, parts.block({ -0.1, 0, -0.1 }, { 0.1, 2.2, 0.1 }, m.planks) }
    for _ = 1, 14 do
        local offset = { math.random() * 1.3 - 0.65, 2.1 + math.random() * 1.1, math.random() * 1.3 - 0.65 }
        tree[#tree + 1] = sphere { radius = 0.5, segments = 10, position = offset, material = m.foliage }
    end
    return group(tree)
end

---@param position Point
function parts.lantern(position)
    return group {
        position = position,
        sphere { radius = 0.13, segments = 12, material = m.flame },
        parts.block({ -0.015, 0.1, -0.015 }, { 0.015, 0.9, 0.015 }, m.brass),
        -- Inside the globe, its light would not get out.
        light { position = { 0, -0.35, 0 }, color = { 1, 0.8, 0.55 }, intensity = 3, range = 9 },
    }
end

---@param position Point
function parts.table(position)
    local legs = {}
    for _, x in ipairs { -1.2, 1.1 } do legs[#legs + 1] = parts.block({ x, 0, -0.4 }, { x + 0.1, 0.7, 0.4 }, m.planks) end
    return group { position = position, legs, parts.block({ -1.5, 0.7, -0.5 }, { 1.5, 0.8, 0.5 }, m.planks) }
end

return parts
