# All that needs no window. It is a library so that the tests and benchmarks can render too.
add_library(leafbin_viewing STATIC controls.cpp debug_draw.cpp good_view.cpp level_viewer.cpp live_level.cpp
            offscreen.cpp picking.cpp pilot.cpp probe_markers.cpp start_view.cpp)
leafbin_configure(leafbin_viewing)
target_link_libraries(leafbin_viewing PUBLIC leafbin::gl leafbin_cli)
if(WIN32 OR APPLE)
    leafbin_link(leafbin_viewing PRIVATE glfw)
endif()

add_executable(leafbin-view main.cpp overlay.cpp window.cpp)
add_executable(leafbin::leafbin-view ALIAS leafbin-view)
leafbin_configure(leafbin-view)
target_compile_definitions(leafbin-view PRIVATE LEAFBIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(leafbin-view PRIVATE leafbin_viewing)
leafbin_link(leafbin-view PRIVATE cli11 glfw imgui)
