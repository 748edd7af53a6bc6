file(GLOB sources CONFIGURE_DEPENDS *.cpp)
leafbin_library(scene ${sources})
leafbin_precompile(leafbin_scene)
target_link_libraries(leafbin_scene PUBLIC leafbin::runtime)
