# leafbin_add_level(<target> SOURCES <scene>... [OUTPUT <file>] [OPTIONS <flag>...])
#
# Adds a target, built by default, that compiles the scenes into one level. The level is rebuilt just when a
# file that the compiler read has changed. OUTPUT is <target>.lfb in the current binary directory unless
# given, and is left in the target's LEAFBIN_LEVEL property.
function(leafbin_add_level target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "OUTPUT" "SOURCES;OPTIONS")
    if(NOT arg_SOURCES OR arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "usage: leafbin_add_level(<target> SOURCES <scene>... [OUTPUT <file>] [OPTIONS <flag>...])")
    endif()
    if(NOT TARGET leafbin::leafbin)
        message(FATAL_ERROR "leafbin_add_level needs the leafbin command: set LEAFBIN_COMPILER to ON")
    endif()
    if(NOT arg_OUTPUT)
        set(arg_OUTPUT ${target}.lfb)
    endif()
    cmake_path(ABSOLUTE_PATH arg_OUTPUT BASE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    cmake_path(GET arg_OUTPUT PARENT_PATH folder)
    set(sources)
    foreach(source IN LISTS arg_SOURCES)
        cmake_path(ABSOLUTE_PATH source)
        list(APPEND sources ${source})
    endforeach()
    set(depfile ${CMAKE_CURRENT_BINARY_DIR}/${target}.d)
    add_custom_command(OUTPUT ${arg_OUTPUT}
        COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}
        COMMAND leafbin::leafbin compile ${sources} -o ${arg_OUTPUT} --depfile ${depfile} --quiet ${arg_OPTIONS}
        DEPENDS ${sources} leafbin::leafbin
        DEPFILE ${depfile}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
        COMMENT "Compiling level ${target}"
        VERBATIM)
    add_custom_target(${target} ALL DEPENDS ${arg_OUTPUT})
    set_target_properties(${target} PROPERTIES LEAFBIN_LEVEL ${arg_OUTPUT})
endfunction()
