foreach(package assimp benchmark embree)
    find_package(${package} REQUIRED)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(leafbin-bench ${sources})
leafbin_configure(leafbin-bench)
target_link_libraries(leafbin-bench PRIVATE leafbin_test_support leafbin_viewing assimp::assimp benchmark::benchmark embree)
