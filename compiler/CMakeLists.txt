find_package(assimp REQUIRED)
find_package(draco REQUIRED)
find_package(embree 3 REQUIRED)
find_package(fmt REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)
# Lua built as C++ raises its errors as exceptions, which run our destructors.
pkg_check_modules(leafbin_compiler_libraries REQUIRED IMPORTED_TARGET GLOBAL lua5.4-c++ libtiff-4>=4.5 libutf8proc libwebp libzstd stb)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
leafbin_library(compiler ${sources})
target_link_libraries(leafbin_compiler PUBLIC leafbin::runtime
    PRIVATE leafbin::scene $<BUILD_INTERFACE:leafbin_schema> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> assimp::assimp
            draco::draco embree fmt::fmt meshoptimizer::meshoptimizer pugixml::pugixml TBB::tbb ZLIB::ZLIB
            PkgConfig::leafbin_compiler_libraries)
leafbin_precompile(leafbin_compiler <fmt/core.h>)
leafbin_embed(leafbin_compiler lua_prelude ${CMAKE_CURRENT_SOURCE_DIR}/import/lua/prelude.lua)

# every_stage.h includes the stage.h of each folder, so that a new stage needs just its one line in pipeline.cpp.
file(GLOB includes CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} */stage.h)
list(TRANSFORM includes REPLACE ".+" "#include \"\\0\"")
list(JOIN includes "\n" includes)
file(CONFIGURE OUTPUT stages/every_stage.h CONTENT "${includes}\n")
target_include_directories(leafbin_compiler PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/stages)
