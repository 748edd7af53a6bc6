-- The demo level: a courtyard, an arcade around it, and a room behind each side.
local m = include("materials.lua")
local parts = include("parts.lua", m)
local block = parts.block

-- One side of the square, built to the north. Its pieces meet at T-junctions, as an artist's would.
---@param furniture userdata[]
local function side(furniture)
    local arcade = {}
    for x = -6, 6, 3 do
        arcade[#arcade + 1] = transform { position = { x, 0, -7.75 }, parts.arch(3, 4, 0.5, 1.15, 2.1) }
    end
    return {
        arcade,
        block({ 7.5, 0, -8 }, { 8, 4, -7.5 }, m.sandstone),
        block({ -11, -0.2, -11 }, { 7.5, 0, -7.5 }, m.paving),
        block({ -11, 4, -11 }, { 7.3, 4.15, -7.3 }, m.planks),
        box { size = { 22, 0.12, 4.3 }, position = { 0, 4.92, -9.1 }, rotation = { 21, 0, 0 }, material = m.roof, tile = 2 },
        -- The wall between the arcade and the room, with a doorway.
        block({ -11.5, 0, -11.5 }, { -1.5, 4, -11 }, m.ochre),
        transform { position = { 0, 0, -11.25 }, parts.arch(3, 4, 0.5, 0.9, 2) },
        block({ 1.5, 0, -11.5 }, { 11, 4, -11 }, m.ochre),
        block({ -11.5, 4, -11.5 }, { 11, 7, -11 }, m.plaster),
        block({ -11.8, 7, -11.8 }, { 10.7, 7.25, -10.7 }, m.roof),
        -- The room, with a window in its far wall.
        block({ -7, -0.2, -19 }, { 7, 0, -11 }, m.planks),
        block({ -7.5, 4, -19.5 }, { 7.5, 4.3, -11.5 }, m.planks),
        block({ -7.5, 0, -19 }, { -7, 4, -11.5 }, m.plaster),
        block({ 7, 0, -19 }, { 7.5, 4, -11.5 }, m.plaster),
        block({ -7.5, 0, -19.5 }, { -2, 4, -19 }, m.plaster),
        block({ 2, 0, -19.5 }, { 7.5, 4, -19 }, m.plaster),
        transform { position = { 0, 0, -19.25 }, parts.arch(4, 4, 0.5, 1.3, 2.2) },
        block({ -1.3, 0, -19.5 }, { 1.3, 1, -19 }, m.sandstone),
        quad { size = { 2.6, 2.5 }, position = { 0, 2.25, -19.25 }, material = m.glass },
        quad { size = { 1, 2 }, position = { -3, 2.4, -10.97 }, material = m.cloth },
        quad { size = { 1, 2 }, position = { 3, 2.4, -10.97 }, material = m.cloth },
        parts.lantern({ 0, 3.1, -15 }),
        parts.lantern({ 0, 3.1, -9.5 }),
        -- A quarter of the garden.
        block({ 1.2, -0.2, -7.5 }, { 7.5, 0.06, -1.2 }, m.grass),
        block({ -1.2, -0.2, -7.5 }, { 1.2, 0, -1.2 }, m.paving),
        block({ -2, 0, -2 }, { 1.7, 0.5, -1.7 }, m.sandstone),
        furniture,
    }
end

local tables = { parts.table({ -4, 0, -14 }), parts.table({ -4, 0, -17 }), parts.table({ 4, 0, -14 }), parts.table({ 4, 0, -17 }) }
local crates, globes = {}, {}
for k = 1, 12 do
    local place = { (k % 2 * 2 - 1) * (3 + k % 3 * 1.4), 0.5, -12.6 - (k - 1) // 2 * 1.1 }
    crates[k] = box { position = place, rotation = { 0, math.random(-15, 15), 0 }, material = m.planks }
    globes[k] = sphere { position = place, segments = 40, material = m.brass }
end
for turn, furniture in ipairs { tables, crates, globes, tables } do
    add(group { rotation = { 0, 90 * (turn - 1), 0 }, side(furniture) })
end

---@param time number
---@param angle number
local function shut_or_open(time, angle) return { time = time, rotation = { 0, angle, 0 } } end
add(
    parts.tree({ -4.8, 0, -4.8 }), parts.tree({ 4.8, 0, -4.8 }), parts.tree({ -4.8, 0, 4.8 }),
    block({ -1.7, -0.2, -1.7 }, { 1.7, 0.1, 1.7 }, m.paving),
    quad { size = 3.4, position = { 0, 0.4, 0 }, rotation = { -90, 0, 0 }, material = m.water },
    block({ -0.25, 0.1, -0.25 }, { 0.25, 1.1, 0.25 }, m.sandstone),
    sphere { radius = 0.45, segments = 48, position = { 0, 1.52, 0 }, material = m.brass },
    keyframed {
        name = "door", position = { -0.9, 0, -11.55 },
        keys = { shut_or_open(0, 0), shut_or_open(1, 0), shut_or_open(3, 100), shut_or_open(6, 100), shut_or_open(8, 0) },
        block({ 0, 0, -0.04 }, { 1.8, 2.9, 0.04 }, m.planks),
        sphere { radius = 0.06, segments = 12, position = { 1.6, 1.1, 0.08 }, material = m.brass },
    },
    light { name = "sun", type = "directional", position = { 7, 6.5, 4.5 }, target = { 0, 0, 0 }, color = { 1, 0.9, 0.74 }, intensity = 9 },
    camera { name = "arcade", position = { -8.2, 1.6, -10.2 }, target = { 4, 1.75, -4.6 } },
    camera { name = "courtyard", position = { 4.6, 1.9, 6.6 }, target = { -1, 2.3, -6 } },
    camera { name = "hall", position = { 5.8, 1.7, -12.2 }, target = { -2, 1.4, -17 } },
    transform { name = "spawn", position = { 0, 0, 5 }, properties = { team = "red" } }
)
