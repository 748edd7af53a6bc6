local brick = material { name = "brick", texture = "old brick.png" }
add(box { size = { 20, 0.2, 20 }, position = { 0, -0.1, 0 } })
add(box { size = { 4, 2, 0.5 }, position = { 0, 1, 0 }, material = brick, tile = 1 })
