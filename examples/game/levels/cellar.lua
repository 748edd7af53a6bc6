add(box { size = { 6, 0.2, 6 }, position = { 0, -3, 0 } })
