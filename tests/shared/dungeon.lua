-- A dungeon from KayKit's 4 m pieces. The caller sets `kit` to their folder.
local plan = {
    "###..###",
    "########",
    "###..#.#",
    ".#...###",
    "####....",
    "####....",
}
local floors = { "floor_tile_large", "floor_tile_large", "floor_tile_large_rocks", "floor_dirt_large", "floor_wood_large" }
local walls = { "wall", "wall", "wall_cracked", "wall_arched", "wall_window_closed", "wall_shelves" }

---@param names string[]
---@param x number
---@param z number
---@param turn number
local function place(names, x, z, turn)
    local file = kit .. names[math.random(#names)] .. ".gltf.glb"
    add(model { file = file, position = { 4 * x, 0, 4 * z }, rotation = { 0, turn, 0 } })
end

---@param x integer
---@param z integer
---@return boolean
local function is_open(x, z) return x > 0 and plan[z] ~= nil and plan[z]:sub(x, x) == "#" end

for z = 1, #plan do
    for x = 1, #plan[z] do
        if is_open(x, z) then
            place(floors, x, z, 90 * math.random(4))
            for turn, step in pairs { [0] = { 0, -1 }, [90] = { -1, 0 }, [180] = { 0, 1 }, [270] = { 1, 0 } } do
                if not is_open(x + step[1], z + step[2]) then place(walls, x + step[1] / 2, z + step[2] / 2, turn) end
            end
            if is_open(x + 1, z) and is_open(x, z + 1) and is_open(x + 1, z + 1) then
                place({ "pillar" }, x + 0.5, z + 0.5, 0)
            end
        end
    end
end
