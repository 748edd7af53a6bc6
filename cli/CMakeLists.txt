# What the two programs share: the camera, its flags, and printing.
find_package(fmt REQUIRED)

add_library(leafbin_cli STATIC camera.cpp terminal.cpp)
leafbin_configure(leafbin_cli)
target_link_libraries(leafbin_cli PUBLIC leafbin::scene fmt::fmt)
