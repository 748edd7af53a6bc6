# Only FlatBuffers' headers are needed, and its compiler, which must be of the same version.
leafbin_require(flatbuffers)
if(TARGET flatbuffers::flatc AND NOT CMAKE_CROSSCOMPILING)
    set(flatc flatbuffers::flatc)
elseif(TARGET flatc AND NOT CMAKE_CROSSCOMPILING)
    set(flatc flatc)
else()
    find_program(LEAFBIN_FLATC flatc REQUIRED)
    set(flatc ${LEAFBIN_FLATC})
endif()

add_custom_command(OUTPUT level_generated.h
    COMMAND ${flatc} --cpp --scoped-enums -o ${CMAKE_CURRENT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/level.fbs
    DEPENDS level.fbs
    VERBATIM)

add_library(leafbin_schema INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/level_generated.h)
target_include_directories(leafbin_schema SYSTEM INTERFACE ${CMAKE_CURRENT_BINARY_DIR})
leafbin_use_headers(leafbin_schema flatbuffers)
