-- A robot of boxes, swinging its jointed limbs behind panes of glass.
local steel = material { name = "steel", color = { 0.72, 0.75, 0.8 } }

---@param name string
---@param position number[]
---@param from number  degrees
---@param to number
local function joint(name, position, from, to, ...)
    local keys = { { time = 0, rotation = { from, 0, 0 } }, { time = 1, rotation = { to, 0, 0 } }, { time = 2, rotation = { from, 0, 0 } } }
    return keyframed { name = name, position = position, keys = keys, ... }
end

-- Every part is the same unit box. Its model scale shapes it without stretching what hangs from it.
---@type fun(size: number[], y: number, color: number[]?): userdata
local function part(size, y, color) return box { model_scale = size, position = { 0, y, 0 }, color = color } end

---@type fun(name: string, position: number[], swing: number, bend: number, width: number): userdata
local function limb(name, position, swing, bend, width)
    local lower = joint(name .. " lower", { 0, -0.45, 0 }, bend, bend / 4, part({ width * 0.8, 0.42, width * 0.8 }, -0.22, { 1, 0.6, 0.15 }))
    return joint(name, position, swing, -swing, part({ width, 0.42, width }, -0.21), lower)
end

add(group {
    name = "robot", dynamic = true, material = steel, position = { 0, 0.9, 0 }, rotation = { 0, 35, 0 },
    part({ 0.55, 0.7, 0.3 }, 0.35, { 0.3, 0.5, 0.95 }),
    part({ 0.3, 0.28, 0.28 }, 0.88),
    limb("left arm", { 0.37, 0.68, 0 }, 50, -60, 0.15), limb("right arm", { -0.37, 0.68, 0 }, -50, -60, 0.15),
    limb("left leg", { 0.15, 0, 0 }, -20, 25, 0.2), limb("right leg", { -0.15, 0, 0 }, 20, 25, 0.2),
})
for k, color in ipairs { { 1, 0.2, 0.2, 0.3 }, { 0.2, 1, 0.3, 0.3 }, { 0.2, 0.4, 1, 0.3 } } do
    local glass = material { name = "pane " .. k, color = color, two_sided = true }
    add(quad { size = { 1, 1.5 }, position = { 0.6 * k - 1.2, 0.75, 0.7 + 0.2 * k }, material = glass })
end
add(box { size = { 5, 0.1, 5 }, position = { 0, -0.05, 0 }, material = material { name = "floor", color = { 0.5, 0.5, 0.45 } } })
add(camera { name = "front", position = { 0.6, 1.6, 3.6 }, target = { 0, 0.9, 0 } })
