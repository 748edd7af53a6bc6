find_package(glm REQUIRED)
find_package(hwy REQUIRED)
find_package(meshoptimizer REQUIRED)
pkg_check_modules(leafbin_xxhash REQUIRED IMPORTED_TARGET GLOBAL libxxhash)

file(GLOB sources CONFIGURE_DEPENDS math/*.cpp level/*.cpp cull/*.cpp query/*.cpp)
leafbin_library(runtime ${sources})
target_include_directories(leafbin_runtime PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/schemas/include>)
target_link_libraries(leafbin_runtime PRIVATE $<BUILD_INTERFACE:leafbin_schema> $<BUILD_INTERFACE:glm::glm>
                      hwy::hwy meshoptimizer::meshoptimizer PkgConfig::leafbin_xxhash)

# The rasteriser needs vectors of four lanes, so a processor without SIMD gets Highway's emulation of them.
set_property(TARGET leafbin_runtime APPEND PROPERTY COMPILE_DEFINITIONS HWY_BROKEN_EMU128=0)

# Where xxHash can choose its SIMD at run time, it checks a level several times faster.
include(CheckSymbolExists)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::leafbin_xxhash)
check_symbol_exists(XXH3_64bits_dispatch xxh_x86dispatch.h LEAFBIN_XXHASH_DISPATCH)
cmake_pop_check_state()
if(LEAFBIN_XXHASH_DISPATCH)
    target_compile_definitions(leafbin_runtime PRIVATE LEAFBIN_XXHASH_DISPATCH)
endif()

add_subdirectory(scene)
if(LEAFBIN_GL OR LEAFBIN_VIEWER)
    add_subdirectory(gl)
endif()
