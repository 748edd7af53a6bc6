-- A town of nested scenes: each house is a level with its own tree, and each street a level of houses.
---@type fun(name: string, color: number[]): userdata
local function paint(name, color) return material { name = name, color = color } end
local green, wood = paint("leaves", { 0.2, 0.5, 0.2 }), paint("wood", { 0.4, 0.27, 0.15 })

local house = scene {
    box { size = { 4, 3, 4 }, position = { 0, 1.5, 0 }, material = paint("wall", { 0.92, 0.87, 0.75 }) },
    box { size = { 2.9, 2.9, 3.9 }, position = { 0, 3, 0 }, rotation = { 0, 0, 45 }, material = paint("roof", { 0.7, 0.3, 0.2 }) },
    box { size = { 1, 2, 0.1 }, position = { 0, 1, 2 }, material = wood },
}

-- A ball from near by, and a flat card that turns to the camera from afar.
local trunk = box { size = { 0.3, 2, 0.3 }, position = { 0, 1, 0 }, material = wood }
local tree = lod {
    distances = { 25 },
    group { trunk, sphere { radius = 1.1, position = { 0, 2.7, 0 }, material = green } },
    billboard { upright = true, trunk, quad { size = 1.6, position = { 0, 2.7, 0 }, rotation = { 0, 0, 45 }, material = green } },
}

local lots = {}
for k = 0, 7 do
    lots[k + 1] = transform { position = { 0, 0, -8 * k }, rotation = { 0, 90, 0 }, house, transform { position = { 4, 0, 2.5 }, tree } }
end
local street = scene { lots }

---@param color number[]
local function lamp(color) return sphere { radius = 0.3, material = material { name = "lamp", color = color, unlit = true } } end
add(
    transform { name = "west", position = { -7, 0, 0 }, street },
    transform { name = "east", position = { 7, 0, -56 }, rotation = { 0, 180, 0 }, street },
    box { size = { 0.12, 2.6, 0.12 }, position = { 2, 1.3, 4 }, material = wood },
    switch { name = "signal", active = 2, position = { 2, 2.8, 4 }, lamp({ 1, 0.1, 0.1 }), lamp({ 0.1, 1, 0.2 }) },
    billboard { name = "sign", position = { -2, 4.5, 0 }, quad { size = { 2, 1 }, material = paint("sign", { 0.95, 0.8, 0.2 }) } },
    quad { size = { 40, 90 }, position = { 0, 0, -28 }, rotation = { -90, 0, 0 }, material = paint("ground", { 0.5, 0.55, 0.42 }) },
    camera { name = "high street", position = { 1, 4, 13 }, target = { 0, 2, -10 } }
)
