file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
leafbin_library(compiler ${sources})
leafbin_require(json)
target_link_libraries(leafbin_compiler PUBLIC leafbin::runtime
    PRIVATE leafbin::scene $<BUILD_INTERFACE:leafbin_schema> $<BUILD_INTERFACE:leafbin_needs::json>)
leafbin_link(leafbin_compiler PRIVATE zlib assimp draco tbb embree fmt lua meshoptimizer pugixml tiff utf8proc webp zstd)
leafbin_link_stb(leafbin_compiler)
leafbin_precompile(leafbin_compiler <fmt/core.h>)
leafbin_embed(leafbin_compiler lua_prelude ${CMAKE_CURRENT_SOURCE_DIR}/import/lua/prelude.lua)

# every_stage.h includes the stage.h of each folder, so that a new stage needs just its one line in pipeline.cpp.
file(GLOB includes CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} */stage.h)
list(TRANSFORM includes REPLACE ".+" "#include \"\\0\"")
list(JOIN includes "\n" includes)
file(CONFIGURE OUTPUT stages/every_stage.h CONTENT "${includes}\n")
target_include_directories(leafbin_compiler PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/stages)
