cmake_minimum_required(VERSION 3.22)
project(renderer CXX)

find_package(leafbin REQUIRED COMPONENTS runtime)
find_package(glfw3 REQUIRED)
find_library(EPOXY epoxy REQUIRED)

add_executable(renderer renderer.cpp)
target_link_libraries(renderer PRIVATE leafbin::runtime glfw ${EPOXY})
