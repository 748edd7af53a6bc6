find_package(FlatBuffers REQUIRED)

add_custom_command(OUTPUT level_generated.h
    COMMAND flatbuffers::flatc --cpp --scoped-enums -o ${CMAKE_CURRENT_BINARY_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/level.fbs
    DEPENDS level.fbs
    VERBATIM)

# Headers only: nothing of FlatBuffers is linked.
add_library(leafbin_schema INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/level_generated.h)
get_target_property(flatbuffers_headers flatbuffers::flatbuffers INTERFACE_INCLUDE_DIRECTORIES)
target_include_directories(leafbin_schema SYSTEM INTERFACE ${CMAKE_CURRENT_BINARY_DIR} ${flatbuffers_headers})
