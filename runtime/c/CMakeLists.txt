file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(leafbin_c SHARED ${sources})
add_library(leafbin::c ALIAS leafbin_c)
# The sanitisers have a `new` of their own, and a program without them cannot load a library that has them.
if(LEAFBIN_SANITIZE OR LEAFBIN_FUZZERS)
    leafbin_copy_runtime(leafbin_c)
else()
    target_link_libraries(leafbin_c PRIVATE leafbin::runtime)
endif()
leafbin_configure(leafbin_c UNSANITIZED)
# Programs that link it need no C++, nor even a C++ compiler.
set_target_properties(leafbin_c PROPERTIES EXPORT_NAME c OUTPUT_NAME leafbin PREFIX lib IMPORT_PREFIX lib SOVERSION 1
                                           INTERFACE_COMPILE_FEATURES "")
target_include_directories(leafbin_c PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_definitions(leafbin_c PRIVATE LEAFBIN_BUILDING_C LEAFBIN_VERSION="${PROJECT_VERSION}")

if(APPLE)
    target_link_options(leafbin_c PRIVATE "LINKER:-exported_symbol,_leafbin_*")
elseif(MINGW)
    target_link_options(leafbin_c PRIVATE -static)
elseif(NOT WIN32)
    file(CONFIGURE OUTPUT exports.map CONTENT "{ global: leafbin_*; local: *; };\n")
    target_link_options(leafbin_c PRIVATE -static-libstdc++ LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
endif()
# Apple's C++ library cannot be linked in, so its `new` cannot be replaced for this library alone.
if(NOT APPLE)
    target_compile_definitions(leafbin_c PRIVATE LEAFBIN_REPLACES_NEW)
endif()
