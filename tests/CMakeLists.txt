find_package(fmt REQUIRED)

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

foreach(package draco GTest hwy meshoptimizer rapidcheck)
    find_package(${package} REQUIRED)
endforeach()
include(GoogleTest)

function(leafbin_add_tests target)
    file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
    add_executable(${target} ${sources})
    leafbin_configure(${target})
    # Optimising the tests themselves would only slow the build.
    target_compile_options(${target} PRIVATE -O0)
    target_link_libraries(${target} PRIVATE leafbin_test_support leafbin_schema GTest::gmock GTest::gtest_main rapidcheck)
    leafbin_precompile(${target} <gmock/gmock.h>)
    gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)
endfunction()

leafbin_add_tests(leafbin-tests cli/*.cpp compiler/*.cpp gl/*.cpp layout/*.cpp regression/*.cpp schemas/*.cpp viewer/*.cpp)
target_link_libraries(leafbin-tests PRIVATE leafbin_viewing draco::draco meshoptimizer::meshoptimizer)
target_compile_definitions(leafbin-tests PRIVATE LEAFBIN_PROGRAMS="$<TARGET_FILE_DIR:leafbin>")
add_dependencies(leafbin-tests leafbin leafbin-view)

# A sanitised copy of the runtime and the scene graph. The linker takes its objects in place of the libraries' own.
function(leafbin_add_runtime_copy target)
    add_library(${target} OBJECT $<TARGET_PROPERTY:leafbin_runtime,SOURCES> $<TARGET_PROPERTY:leafbin_scene,SOURCES>)
    leafbin_configure(${target})
    target_compile_options(${target} PRIVATE -O1 -g1)
    target_compile_definitions(${target} PUBLIC HWY_BROKEN_EMU128=0)
    target_link_libraries(${target} PRIVATE leafbin::scene leafbin_schema hwy::hwy)
    set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

# The runtime's tests always run under ASan and UBSan.
leafbin_add_runtime_copy(leafbin_sanitized)
leafbin_sanitize(leafbin_sanitized)
leafbin_add_tests(leafbin-runtime-tests runtime/*.cpp support/sanitizer_options.cpp)
leafbin_sanitize(leafbin-runtime-tests)
target_link_libraries(leafbin-runtime-tests PRIVATE leafbin_sanitized hwy::hwy)

# The threaded tests run under ThreadSanitizer. Older versions of it cannot start where a recent kernel puts things at
# random addresses, so that is turned off where it may be.
leafbin_add_runtime_copy(leafbin_race_checked)
target_compile_options(leafbin_race_checked PUBLIC -fsanitize=thread)
target_link_options(leafbin_race_checked PUBLIC -fsanitize=thread)
add_executable(leafbin-thread-tests threads/threads_test.cpp)
leafbin_configure(leafbin-thread-tests)
target_compile_options(leafbin-thread-tests PRIVATE -O0)
target_link_libraries(leafbin-thread-tests PRIVATE leafbin_race_checked leafbin_test_support GTest::gmock GTest::gtest_main hwy::hwy)
add_test(NAME Threads COMMAND sh -c "setarch -R true && exec setarch -R \"$0\"; exec \"$0\"" $<TARGET_FILE:leafbin-thread-tests>)

# The example and the fuzzers have builds of their own. Here they only get our warnings and compile commands.
file(GLOB sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/game/*.cpp fuzz/*.cpp)
add_library(leafbin_lint_only OBJECT EXCLUDE_FROM_ALL ${sources})
leafbin_configure(leafbin_lint_only)
find_package(Bullet QUIET)
if(BULLET_FOUND)
    target_include_directories(leafbin_lint_only SYSTEM PRIVATE ${BULLET_INCLUDE_DIRS})
endif()
target_link_libraries(leafbin_lint_only PRIVATE leafbin_test_support leafbin::gl)
