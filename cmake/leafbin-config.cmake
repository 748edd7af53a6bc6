# find_package(leafbin [COMPONENTS runtime scene gl compiler])
#
# With no components, it loads all that are installed. leafbin_add_level() needs none.
include(CMakeFindDependencyMacro)
include(${CMAKE_CURRENT_LIST_DIR}/leafbin-add-level.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/leafbin-command.cmake OPTIONAL)

find_dependency(PkgConfig)
find_dependency(hwy)
find_dependency(meshoptimizer)
pkg_check_modules(leafbin_xxhash REQUIRED QUIET IMPORTED_TARGET libxxhash)
include(${CMAKE_CURRENT_LIST_DIR}/leafbin-runtime.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/leafbin-scene.cmake)

if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/leafbin-gl.cmake AND (NOT leafbin_FIND_COMPONENTS OR "gl" IN_LIST leafbin_FIND_COMPONENTS))
    pkg_check_modules(leafbin_epoxy REQUIRED QUIET IMPORTED_TARGET epoxy)
    include(${CMAKE_CURRENT_LIST_DIR}/leafbin-gl.cmake)
endif()

if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/leafbin-compiler.cmake AND (NOT leafbin_FIND_COMPONENTS OR "compiler" IN_LIST leafbin_FIND_COMPONENTS))
    foreach(package assimp draco fmt TBB)
        find_dependency(${package})
    endforeach()
    pkg_check_modules(leafbin_compiler_libraries REQUIRED QUIET IMPORTED_TARGET lua5.4-c++ libwebp stb)
    include(${CMAKE_CURRENT_LIST_DIR}/leafbin-compiler.cmake)
endif()

foreach(component IN LISTS leafbin_FIND_COMPONENTS)
    if(leafbin_FIND_REQUIRED_${component} AND NOT TARGET leafbin::${component})
        set(leafbin_FOUND FALSE)
        set(leafbin_NOT_FOUND_MESSAGE "This installation of Leafbin has no component \"${component}\".")
    endif()
endforeach()
