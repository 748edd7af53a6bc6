find_package(assimp REQUIRED)
find_package(CLI11 REQUIRED)
find_package(draco REQUIRED)
find_package(fmt REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
# Lua built as C++ raises its errors as exceptions, which run our destructors.
pkg_check_modules(leafbin_compiler_libraries REQUIRED IMPORTED_TARGET GLOBAL lua5.4-c++ libwebp stb)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/compiler/(command|inspect)/[^/]*$")
leafbin_library(compiler ${sources})
target_link_libraries(leafbin_compiler PUBLIC leafbin::runtime
    PRIVATE leafbin::scene $<BUILD_INTERFACE:leafbin_schema> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> assimp::assimp
            draco::draco fmt::fmt meshoptimizer::meshoptimizer TBB::tbb PkgConfig::leafbin_compiler_libraries)
leafbin_embed(leafbin_compiler lua_prelude ${CMAKE_CURRENT_SOURCE_DIR}/script/prelude.lua)

# What the command does with compiled levels. It is a library only so that the tests can link it.
file(GLOB sources CONFIGURE_DEPENDS inspect/*.cpp)
add_library(leafbin_inspect STATIC ${sources})
leafbin_configure(leafbin_inspect)
target_link_libraries(leafbin_inspect PUBLIC leafbin::compiler leafbin::scene leafbin_cli fmt::fmt nlohmann_json::nlohmann_json)
leafbin_embed(leafbin_inspect report_style ${CMAKE_CURRENT_SOURCE_DIR}/inspect/report.css)

file(GLOB sources CONFIGURE_DEPENDS command/*.cpp)
add_executable(leafbin ${sources})
add_executable(leafbin::leafbin ALIAS leafbin)
leafbin_configure(leafbin)
target_compile_definitions(leafbin PRIVATE LEAFBIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(leafbin PRIVATE leafbin_inspect CLI11::CLI11)
