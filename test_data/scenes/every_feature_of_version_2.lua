-- Adds what came with format version 2. Compile it with: --instancing --hideable globe --bake --texel-size 0.25
include("every_feature.lua")

local bush = sphere { radius = 0.15, segments = 12, material = material { name = "bush", color = { 0.2, 0.6, 0.2 } } }
for k = 0, 63 do add(transform { position = { 6.5 + k % 8 * 0.4, 0.2, -8 + k // 8 * 0.4 }, bush }) end
add(
    model { file = "parts/sign.gltf", position = { -2, 0.5, -4 } },
    model { file = "parts/pool.map", position = { 2.5, 0, 3.5 } }
)
