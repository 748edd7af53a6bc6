pkg_check_modules(leafbin_epoxy REQUIRED IMPORTED_TARGET GLOBAL epoxy)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
leafbin_library(gl ${sources})
target_link_libraries(leafbin_gl PUBLIC leafbin::scene PkgConfig::leafbin_epoxy)
leafbin_embed(leafbin_gl vertex_shader ${CMAKE_CURRENT_SOURCE_DIR}/surface.vert)
leafbin_embed(leafbin_gl fragment_shader ${CMAKE_CURRENT_SOURCE_DIR}/surface.frag)
