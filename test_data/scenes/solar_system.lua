-- Planets and moons, each on an orbit of its own.
local rock = material { name = "rock" }

---@param name string
---@param distance number  metres
---@param year number  seconds
---@param size number
---@param color number[]
local function body(name, distance, year, size, color, ...)
    local keys = {}
    for quarter = 0, 4 do keys[quarter + 1] = { time = year * quarter / 4, rotation = { 0, 90 * quarter, 0 } } end
    local globe = sphere { name = name, position = { distance, 0, 0 }, model_scale = size, color = color, material = rock, ... }
    return transform { rotation = { math.random(-6, 6), math.random(360), 0 }, keyframed { name = name .. " orbit", keys = keys, globe } }
end

local grey = { 0.7, 0.7, 0.7 }
add(
    sphere { name = "sun", radius = 1.2, material = material { name = "fire", color = { 1, 0.85, 0.3 }, unlit = true } },
    light { name = "sunlight", intensity = 90 },
    body("mercury", 2.2, 3, 0.4, { 0.7, 0.6, 0.5 }),
    body("earth", 4, 8, 0.8, { 0.2, 0.45, 0.9 }, body("moon", 0.8, 1.5, 0.25, grey)),
    body("mars", 6, 14, 0.6, { 0.85, 0.4, 0.2 }, body("phobos", 0.55, 1, 0.16, grey), body("deimos", 0.8, 2.2, 0.14, grey)),
    body("jupiter", 8.8, 30, 1.6, { 0.85, 0.7, 0.5 }, body("io", 1.2, 2, 0.25, { 0.9, 0.85, 0.4 }), body("europa", 1.6, 4, 0.22, grey)),
    camera { name = "above", position = { 0, 10, 13 }, target = { 0, -1.5, 0 } }
)
