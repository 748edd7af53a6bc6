# Settings that every target of ours shares. None of them reaches a user's own targets.

function(leafbin_sanitize target)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all -g1)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
    get_target_property(type ${target} TYPE)
    if(type STREQUAL EXECUTABLE)
        target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests/support/sanitizer_options.cpp)
        # Older ASan runtimes crash at start where a recent kernel puts a position-independent program.
        target_link_options(${target} PRIVATE -no-pie)
    endif()
endfunction()

# Compiles the files of each folder together. Most of a file's time goes to the headers and templates that it shares with
# its neighbours, so this more than halves a build from cold. The private names of one folder must therefore differ.
function(leafbin_join_sources target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
        cmake_path(ABSOLUTE_PATH source)
        # Macros and using-directives would reach into the files that follow.
        file(STRINGS ${source} leaks REGEX "^(#define|#if|using namespace)")
        if(NOT leaks)
            cmake_path(GET source PARENT_PATH folder)
            cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
            string(MAKE_C_IDENTIFIER ${folder} group)
            set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
        endif()
    endforeach()
endfunction()

# With UNSANITIZED, the target is left out of LEAFBIN_SANITIZE.
function(leafbin_configure target)
    if(LEAFBIN_UNITY)
        leafbin_join_sources(${target})
    endif()
    target_compile_features(${target} PUBLIC cxx_std_20)
    set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
    target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
    if(WIN32)
        target_compile_definitions(${target} PRIVATE NOMINMAX)
    endif()
    if(MSVC)
        # /EHs lets Lua's errors pass through functions that have C's linkage.
        target_compile_options(${target} PRIVATE /utf-8 /bigobj /Zc:preprocessor /EHs /EHc-)
    else()
        # Fused multiply-adds would make levels differ between machines, and let rays through shared edges.
        # A game's -ffast-math would do that too, and would remove the tests for infinity and NaN.
        target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno)
    endif()
    if((LEAFBIN_TESTS OR LEAFBIN_FUZZERS) AND NOT MSVC)
        target_compile_options(${target} PRIVATE -UNDEBUG)
    endif()
    if(LEAFBIN_WERROR AND NOT MSVC)
        target_compile_options(${target} PRIVATE -Werror -Wall -Wextra -Wpedantic -Wshadow -Wconversion
                               -Wno-sign-conversion -Wno-missing-field-initializers)
        # GCC 12 raises these two inside std::string, for correct code.
        target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-maybe-uninitialized>")
    endif()
    if((LEAFBIN_SANITIZE OR LEAFBIN_FUZZERS) AND NOT UNSANITIZED IN_LIST ARGN)
        leafbin_sanitize(${target})
    endif()
    if(LEAFBIN_FUZZERS AND NOT UNSANITIZED IN_LIST ARGN)
        target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
    endif()
endfunction()

# Compiles the runtime into a target that cannot link it, because the two differ in their sanitisers. Only the tests need
# such copies, so they are not optimised.
function(leafbin_copy_runtime target)
    get_target_property(sources leafbin_runtime SOURCES)
    target_sources(${target} PRIVATE ${sources})
    target_compile_options(${target} PRIVATE -O0)
    target_include_directories(${target} PRIVATE $<TARGET_PROPERTY:leafbin_runtime,INTERFACE_INCLUDE_DIRECTORIES>)
    get_property(libraries GLOBAL PROPERTY leafbin_runtime_links)
    list(TRANSFORM libraries PREPEND leafbin_needs::)
    target_link_libraries(${target} PRIVATE leafbin_runtime_needs ${libraries})
endfunction()

# Makes leafbin::NAME.
function(leafbin_library name)
    add_library(leafbin_${name} STATIC ${ARGN})
    add_library(leafbin::${name} ALIAS leafbin_${name})
    set_target_properties(leafbin_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
    target_include_directories(leafbin_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                                      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND NOT WIN32 AND NOT APPLE)
        target_compile_options(leafbin_${name} PRIVATE -fno-semantic-interposition)
    endif()
    leafbin_configure(leafbin_${name})
endfunction()

# Compiles a text file into a target as `leafbin::embedded::NAME`, declared by "embedded/NAME.h".
function(leafbin_embed target name file)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
    file(READ ${file} text)
    file(CONFIGURE OUTPUT embedded/${name}.h @ONLY CONTENT [[
#pragma once
#include <string_view>
namespace leafbin::embedded {
inline constexpr std::string_view @name@ = R"embedded(@text@)embedded";
}
]])
    target_include_directories(${target} SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
