file(GLOB sources CONFIGURE_DEPENDS *.cpp)
leafbin_library(scene ${sources})
target_link_libraries(leafbin_scene PUBLIC leafbin::runtime)
