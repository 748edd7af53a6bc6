find_package(CLI11 REQUIRED)
find_package(glfw3 REQUIRED)
pkg_check_modules(imgui REQUIRED IMPORTED_TARGET imgui)

# All that needs no window. It is a library so that the tests and benchmarks can render too.
add_library(leafbin_viewing STATIC debug_draw.cpp offscreen.cpp pilot.cpp stage.cpp start_view.cpp)
leafbin_configure(leafbin_viewing)
target_link_libraries(leafbin_viewing PUBLIC leafbin::gl leafbin_cli)

add_executable(leafbin-view main.cpp overlay.cpp window.cpp)
add_executable(leafbin::leafbin-view ALIAS leafbin-view)
leafbin_configure(leafbin-view)
target_compile_definitions(leafbin-view PRIVATE LEAFBIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(leafbin-view PRIVATE leafbin_viewing CLI11::CLI11 glfw PkgConfig::imgui)
