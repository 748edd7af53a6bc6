-- Uses every part of the file format. test_data/frozen holds what each format version made of it.
local textures = "../demo/textures/"
local stone = material { name = "stone", texture = textures .. "paving.png", normal_texture = textures .. "paving_normals.png" }
local leaves = material { name = "leaves", texture = textures .. "foliage.png", two_sided = true, wrap = "mirror", filter = "nearest" }
local glass = material { name = "glass", color = { 0.3, 0.6, 1, 0.4 }, emissive = { 0, 0, 0.2 }, roughness = 0.2 }
local plain = material { name = "plain", color = { 0.9, 0.5, 0.2 }, metallic = 0.5 }

add(
    box { size = { 12, 0.2, 12 }, position = { 0, -0.1, 0 }, material = stone, tile = 3 },
    box { size = { 3, 2, 0.2 }, position = { -4.5, 1, -5.9 }, material = stone, color = { 1, 0.7, 0.7 } },
    sphere { name = "globe", radius = 1, segments = 64, position = { 0, 1, -3 }, material = plain },
    sphere { radius = 0.02, segments = 12, position = { 40, 9, -40 }, material = plain },
    quad { size = 2, position = { -3, 1, 0 }, material = leaves },
    quad { size = 2, position = { 3, 1, 0 }, material = glass }, quad { size = 2, position = { 3.5, 1, 1 }, material = glass },
    box { name = "case", size = 0.8, position = { -4, 0.5, 3 }, material = glass },
    box { name = "fence", size = { 12, 3, 0.1 }, position = { 0, 1.5, 6 }, collision_only = true },
    box { name = "terrain block", size = 2, position = { 9, 1, 0 }, detail_area = 42 },
    transform { name = "spawn", position = { 1, 0, 2 }, properties = { team = "red", lives = 3 } },
    keyframed {
        name = "lift", material = plain, step = false,
        keys = { { time = 0, position = { -2, 0.5, 2 }, scale = 1 }, { time = 2, position = { -2, 2, 2 }, rotation = { 0, 90, 0 }, scale = 0.5 } },
        sphere { name = "ball", segments = 32, impostors = true, pass = "terrain", model_scale = { 1, 0.6, 1 } },
    },
    switch { name = "switch", active = 2, position = { 0, 0.3, 2 }, box { size = 0.2 }, box { size = 0.6, material = plain } },
    lod { name = "lod", distances = { 4 }, position = { 1.5, 0.3, 2 }, box { size = 0.6 }, billboard { upright = true, quad { size = 0.6 } } },
    group { name = "effects", custom { name = "smoke", kind = "particles" }, dynamic = true },
    scene { name = "shed", position = { 4, 0.5, -4 }, box { material = plain }, transform { name = "inside" } },
    level { name = "next tile", file = "tiles/next.lfb", min = { 5000, 0, 0 }, max = { 5010, 5, 10 } },
    light { name = "sun", type = "directional", position = { 1, 2, 1 }, target = { 0, 0, 0 }, intensity = 1.5 },
    light { name = "spot", type = "spot", position = { 0, 4, 0 }, target = { 0, 0, 0 }, intensity = 40, range = 9, inner_angle = 15, outer_angle = 25 },
    camera { name = "main", position = { 0, 4, 8 }, target = { 0, 0.5, 0 }, fov = 50 }
)
