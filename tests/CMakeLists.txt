function(leafbin_needs_options user)
    foreach(needed ${ARGN})
        if(LEAFBIN_${user} AND NOT LEAFBIN_${needed})
            message(FATAL_ERROR "LEAFBIN_${user} needs LEAFBIN_${needed}.")
        endif()
    endforeach()
endfunction()

leafbin_needs_options(TESTS C)
leafbin_needs_options(BENCHMARKS COMPILER ASSIMP VIEWER)
leafbin_needs_options(FUZZERS COMPILER ASSIMP)

if(LEAFBIN_TESTS)
    # Debian's GoogleTest libraries are for its own compiler, so the other platforms build it from Debian's source.
    if(NOT LEAFBIN_COMPILER AND EXISTS /usr/src/googletest)
        add_library(leafbin_gtest STATIC /usr/src/googletest/googletest/src/gtest-all.cc)
        add_library(GTest::gtest ALIAS leafbin_gtest)
        target_compile_options(leafbin_gtest PRIVATE -O0 -w)
        target_include_directories(leafbin_gtest SYSTEM PUBLIC /usr/src/googletest/googletest/include PRIVATE /usr/src/googletest/googletest)
    else()
        find_package(GTest REQUIRED)
    endif()
    add_subdirectory(portable)
endif()
if(NOT LEAFBIN_COMPILER)
    return()
endif()
leafbin_needs_options(TESTS ASSIMP DRACO TIFF WEBP ZSTD VIEWER)

add_library(leafbin_test_support STATIC support/levels.cpp support/scenes.cpp)
leafbin_configure(leafbin_test_support)
target_compile_definitions(leafbin_test_support PUBLIC LEAFBIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(leafbin_test_support PUBLIC leafbin_inspect)

if(LEAFBIN_FUZZERS)
    add_subdirectory(fuzz)
endif()
if(LEAFBIN_BENCHMARKS)
    add_subdirectory(benchmarks)
endif()
if(NOT LEAFBIN_TESTS)
    return()
endif()

find_package(rapidcheck REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp compiler/*.cpp gl/*.cpp layout/*.cpp regression/*.cpp runtime/*.cpp schemas/*.cpp
     viewer/*.cpp fuzz/seeds_test.cpp fuzz/targets.cpp)
add_executable(leafbin-tests ${sources})
leafbin_configure(leafbin-tests)
# Optimising the tests themselves would only slow the build.
target_compile_options(leafbin-tests PRIVATE -O0)
target_link_libraries(leafbin-tests PRIVATE leafbin_test_support leafbin_viewing leafbin_schema leafbin_needs::assimp leafbin_needs::draco
                      leafbin_needs::meshoptimizer leafbin_needs::pugixml GTest::gmock GTest::gtest_main rapidcheck)
target_compile_definitions(leafbin-tests PRIVATE LEAFBIN_PROGRAMS="$<TARGET_FILE_DIR:leafbin>")
add_dependencies(leafbin-tests leafbin leafbin-view)
gtest_discover_tests(leafbin-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

add_test(NAME Manual COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/docs/check.py)

# The threaded tests run under ThreadSanitizer, which cannot share a program with ASan. So they have a copy of the runtime
# and the scene graph of their own, and get their levels from the command.
get_target_property(scene_sources leafbin_scene SOURCES)
add_executable(leafbin-thread-tests threads/threads_test.cpp ${scene_sources})
leafbin_copy_runtime(leafbin-thread-tests)
leafbin_configure(leafbin-thread-tests UNSANITIZED)
target_compile_options(leafbin-thread-tests PRIVATE -fsanitize=thread -g1)
target_link_options(leafbin-thread-tests PRIVATE -fsanitize=thread)
target_compile_definitions(leafbin-thread-tests PRIVATE HWY_COMPILE_ONLY_STATIC LEAFBIN_PROGRAM="$<TARGET_FILE:leafbin>"
                           LEAFBIN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_include_directories(leafbin-thread-tests PRIVATE ${PROJECT_SOURCE_DIR}/runtime/scene/include)
target_link_libraries(leafbin-thread-tests PRIVATE GTest::gmock GTest::gtest_main)
add_dependencies(leafbin-thread-tests leafbin)
# Older versions of ThreadSanitizer cannot start where a recent kernel puts things at random addresses.
add_test(NAME Threads COMMAND sh -c "setarch -R true && exec setarch -R \"$0\"; exec \"$0\"" $<TARGET_FILE:leafbin-thread-tests>)

# These files are in other builds than this. Here they only get our warnings and compile commands.
file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/game/*.cpp ${PROJECT_SOURCE_DIR}/examples/renderer/*.cpp
     ${PROJECT_SOURCE_DIR}/compiler/*/absent/*.cpp fuzz/main.cpp)
add_library(leafbin_lint_only OBJECT EXCLUDE_FROM_ALL ${sources})
leafbin_configure(leafbin_lint_only)
target_compile_options(leafbin_lint_only PRIVATE -O0)
set_target_properties(leafbin_lint_only PROPERTIES UNITY_BUILD OFF)
find_package(Bullet QUIET)
if(BULLET_FOUND)
    target_include_directories(leafbin_lint_only SYSTEM PRIVATE ${BULLET_INCLUDE_DIRS})
endif()
target_link_libraries(leafbin_lint_only PRIVATE leafbin_test_support leafbin::gl)
