add_executable(leafbin-fuzz main.cpp targets.cpp)
leafbin_configure(leafbin-fuzz)
target_link_libraries(leafbin-fuzz PRIVATE leafbin_test_support leafbin_needs::pugixml)
target_link_options(leafbin-fuzz PRIVATE -fsanitize=fuzzer)
