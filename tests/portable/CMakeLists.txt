# These tests need no compiler and no GPU, so they run on every platform. They read the frozen levels.
add_executable(leafbin-portable-tests c_interface_test.cpp frozen_test.cpp main.cpp system_test.cpp
               ${PROJECT_SOURCE_DIR}/compiler/support/os.cpp)
leafbin_configure(leafbin-portable-tests)
target_compile_options(leafbin-portable-tests PRIVATE -O0)
target_link_libraries(leafbin-portable-tests PRIVATE leafbin::scene leafbin::c GTest::gtest)
target_compile_definitions(leafbin-portable-tests PRIVATE LEAFBIN_OPENS_COMPRESSED=$<BOOL:${LEAFBIN_COMPRESSION}>)
add_test(NAME Portable COMMAND leafbin-portable-tests "Höhle 洞" WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/test_data)

add_executable(leafbin-c-example ${PROJECT_SOURCE_DIR}/examples/c/look.c)
set_target_properties(leafbin-c-example PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
if(LEAFBIN_WERROR)
    target_compile_options(leafbin-c-example PRIVATE -Werror -Wall -Wextra -Wpedantic -Wno-missing-field-initializers)
endif()
target_link_libraries(leafbin-c-example PRIVATE leafbin::c)
add_dependencies(leafbin-portable-tests leafbin-c-example)

set(level ${PROJECT_SOURCE_DIR}/test_data/frozen/v2.lfb)
set(expected "[1-9][0-9]* draws, [1-9][0-9]* triangles.*below the eye: [a-z]+, 8.00 m")
add_test(NAME Example.C COMMAND leafbin-c-example ${level})
set_tests_properties(Example.C PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
if(UNIX AND NOT APPLE)
    add_test(NAME CLibrary.ExportsNothingElse
             COMMAND sh -c "${CMAKE_NM} -D --defined-only \"$0\" | awk '!/ leafbin_/ { print; others++ } END { exit others || NR < 20 }'"
                     $<TARGET_FILE:leafbin_c>)
endif()
if(NOT CMAKE_CROSSCOMPILING)
    find_package(Python3 REQUIRED)
    add_test(NAME Example.Python COMMAND Python3::Interpreter ${PROJECT_SOURCE_DIR}/examples/python/look.py ${level} $<TARGET_FILE:leafbin_c>)
    set_tests_properties(Example.Python PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endif()
