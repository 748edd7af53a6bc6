find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(leafbin-bench ${sources})
leafbin_configure(leafbin-bench)
target_link_libraries(leafbin-bench PRIVATE leafbin_test_support leafbin_viewing benchmark::benchmark leafbin_needs::assimp
                      leafbin_needs::embree)
