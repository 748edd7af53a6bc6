# A game outside Leafbin's own build. It uses the installed package, or with -DLEAFBIN_GIT=URL fetches the source.
cmake_minimum_required(VERSION 3.22)
project(game CXX)

if(LEAFBIN_GIT)
    include(FetchContent)
    # A server that only asks questions of a level needs neither of these, and so no OpenGL, Assimp or Lua.
    option(LEAFBIN_GL "" ON)
    option(LEAFBIN_COMPILER "" ON)
    FetchContent_Declare(leafbin GIT_REPOSITORY ${LEAFBIN_GIT} GIT_TAG main)
    FetchContent_MakeAvailable(leafbin)
else()
    find_package(leafbin REQUIRED)
endif()

add_executable(server server.cpp)
target_link_libraries(server PRIVATE leafbin::runtime)

find_package(Bullet QUIET)
if(BULLET_FOUND)
    add_executable(physics physics.cpp)
    target_include_directories(physics SYSTEM PRIVATE ${BULLET_INCLUDE_DIRS})
    target_link_libraries(physics PRIVATE leafbin::runtime ${BULLET_LIBRARIES})
endif()

if(TARGET leafbin::gl AND TARGET leafbin::compiler)
    add_executable(game main.cpp play.cpp)
    target_link_libraries(game PRIVATE leafbin::gl)
    leafbin_add_level(yard SOURCES levels/yard.lua OPTIONS --strict)
    leafbin_add_level(cellar SOURCES levels/cellar.lua)

    add_executable(editor editor.cpp)
    target_link_libraries(editor PRIVATE leafbin::compiler)
endif()
