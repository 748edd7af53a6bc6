---@param name string
---@param roughness number
local function carved(name, roughness)
    local file = "textures/" .. name
    return material { name = name, texture = file .. ".png", normal_texture = file .. "_normals.png", roughness = roughness }
end

return {
    sandstone = carved("sandstone", 0.9),
    paving = carved("paving", 0.7),
    roof = carved("roof", 0.6),
    planks = carved("planks", 0.55),
    plaster = material { name = "plaster", texture = "textures/plaster.png" },
    ochre = material { name = "ochre", texture = "textures/plaster.png", color = { 0.72, 0.46, 0.33 } },
    grass = material { name = "grass", texture = "textures/grass.png" },
    foliage = material { name = "foliage", texture = "textures/foliage.png", two_sided = true },
    brass = material { name = "brass", color = { 0.9, 0.7, 0.3 }, metallic = 1, roughness = 0.4 },
    water = material { name = "water", color = { 0.15, 0.5, 0.62, 0.75 }, roughness = 0.2 },
    glass = material { name = "glass", color = { 0.45, 0.7, 0.9, 0.35 }, two_sided = true },
    flame = material { name = "flame", color = { 1, 0.85, 0.5 }, unlit = true },
    cloth = material { name = "cloth", color = { 0.13, 0.24, 0.5 }, two_sided = true },
}
