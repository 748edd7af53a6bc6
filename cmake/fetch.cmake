# leafbin_require(NAME...) finds each library, or with LEAFBIN_FETCH, downloads and builds a pinned release of it. To use
# a copy that you have, set FETCHCONTENT_SOURCE_DIR_<NAME>.
include(FetchContent)
include(${CMAKE_CURRENT_LIST_DIR}/leafbin-dependencies.cmake)

# After the repository and its tag come: HEADERS, the folder to use in place of building it; FOLDER, where its
# CMakeLists.txt is; INCLUDES, folders that its own target forgets; and options to turn OFF and ON.
macro(leafbin_pin name)
    set_property(GLOBAL PROPERTY leafbin_pinned_${name} ${ARGN})
endmacro()

set(github https://github.com)
leafbin_pin(assimp ${github}/assimp/assimp v5.2.5 OFF ASSIMP_BUILD_TESTS ASSIMP_INSTALL ASSIMP_WARNINGS_AS_ERRORS ON ASSIMP_NO_EXPORT)
leafbin_pin(cli11 ${github}/CLIUtils/CLI11 v2.1.2 HEADERS include)
leafbin_pin(draco ${github}/google/draco 1.5.5 INCLUDES src)
leafbin_pin(embree ${github}/embree/embree v3.13.5 OFF EMBREE_TUTORIALS EMBREE_ISPC_SUPPORT ON EMBREE_STATIC_LIB)
leafbin_pin(flatbuffers ${github}/google/flatbuffers v2.0.8 INCLUDES include OFF FLATBUFFERS_BUILD_TESTS FLATBUFFERS_INSTALL
            FLATBUFFERS_BUILD_FLATHASH)
leafbin_pin(fmt ${github}/fmtlib/fmt 9.1.0)
leafbin_pin(glfw ${github}/glfw/glfw 3.3.8 OFF GLFW_INSTALL)
leafbin_pin(glm ${github}/g-truc/glm 0.9.9.8 HEADERS .)
leafbin_pin(hwy ${github}/google/highway 1.0.3 HEADERS .)
leafbin_pin(imgui ${github}/ocornut/imgui v1.86 HEADERS .)
leafbin_pin(json ${github}/nlohmann/json v3.11.2 HEADERS include)
leafbin_pin(lua ${github}/lua/lua v5.4.4 HEADERS .)
leafbin_pin(meshoptimizer ${github}/zeux/meshoptimizer v0.18)
leafbin_pin(pugixml ${github}/zeux/pugixml v1.13)
leafbin_pin(stb ${github}/nothings/stb 8b5f1f37b5b75829fc72d38e7b5d4bcbf8a26d55 HEADERS .)
leafbin_pin(tbb ${github}/oneapi-src/oneTBB v2021.8.0 OFF TBB_TEST TBB_STRICT)
leafbin_pin(tiff https://gitlab.com/libtiff/libtiff v4.5.0 OFF tiff-tools tiff-tests tiff-contrib tiff-docs tiff-install)
leafbin_pin(utf8proc ${github}/JuliaStrings/utf8proc v2.8.0 OFF UTF8PROC_INSTALL)
leafbin_pin(webp ${github}/webmproject/libwebp v1.2.4 INCLUDES src)
leafbin_pin(xxhash ${github}/Cyan4973/xxHash v0.8.1 HEADERS .)
leafbin_pin(zlib ${github}/madler/zlib v1.2.13 INCLUDES .)
leafbin_pin(zstd ${github}/facebook/zstd v1.5.4 FOLDER build/cmake INCLUDES lib OFF ZSTD_BUILD_PROGRAMS ZSTD_BUILD_SHARED)

# Lua and Dear ImGui have no CMake build of their own.
function(leafbin_build_lua source binary)
    file(CONFIGURE OUTPUT ${binary}/lua.hpp CONTENT "extern \"C\" {\n#include <lua.h>\n#include <lauxlib.h>\n#include <lualib.h>\n}\n")
    file(GLOB sources ${source}/l*.c)
    list(FILTER sources EXCLUDE REGEX "/(lua|luac|ltests)\\.c$")
    add_library(leafbin_lua STATIC ${sources})
    set_source_files_properties(${sources} PROPERTIES LANGUAGE CXX)
    # The sources must declare their functions as the header does, with C's linkage.
    file(CONFIGURE OUTPUT ${binary}/linkage.h CONTENT "#define LUA_CORE\n#include \"${source}/lprefix.h\"\n#include \"lua.hpp\"\n#undef LUA_CORE\n")
    target_precompile_headers(leafbin_lua PRIVATE ${binary}/linkage.h)
    target_include_directories(leafbin_lua PRIVATE ${source})
    leafbin_provide(lua LINKS leafbin_lua INCLUDES ${source} ${binary})
endfunction()

function(leafbin_build_imgui source binary)
    file(GLOB sources ${source}/imgui*.cpp)
    add_library(leafbin_imgui STATIC ${sources} ${source}/backends/imgui_impl_glfw.cpp ${source}/backends/imgui_impl_opengl3.cpp)
    target_include_directories(leafbin_imgui PRIVATE ${source})
    target_link_libraries(leafbin_imgui PRIVATE leafbin_needs::glfw ${CMAKE_DL_LIBS})
    leafbin_provide(imgui LINKS leafbin_imgui INCLUDES ${source})
endfunction()

function(leafbin_fetch name repository tag)
    cmake_parse_arguments(pin "" "HEADERS;FOLDER;INCLUDES" "OFF;ON" ${ARGN})
    # Naming a folder that has no CMakeLists.txt makes FetchContent only download.
    FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SUBMODULES "" SOURCE_SUBDIR none)
    FetchContent_MakeAvailable(${name})
    set(source ${${name}_SOURCE_DIR})
    set(binary ${CMAKE_BINARY_DIR}/_deps/${name}-build)
    set(BUILD_SHARED_LIBS OFF)
    # CMake 4 refuses projects that ask for a CMake older than this, as several of these releases do.
    set(CMAKE_POLICY_VERSION_MINIMUM 3.5)
    set(CMAKE_POSITION_INDEPENDENT_CODE ON)
    if(COMMAND leafbin_build_${name})
        cmake_language(CALL leafbin_build_${name} ${source} ${binary})
    elseif(pin_HEADERS)
        leafbin_provide(${name} INCLUDES ${source}/${pin_HEADERS})
    else()
        foreach(value OFF ON)
            foreach(option IN LISTS pin_${value})
                set(${option} ${value} CACHE BOOL "")
            endforeach()
        endforeach()
        add_subdirectory(${source}/${pin_FOLDER} ${binary} EXCLUDE_FROM_ALL)
        leafbin_provide_target(${name} INCLUDES ${source}/${pin_INCLUDES} ${binary} ${CMAKE_BINARY_DIR})
    endif()
    set_property(GLOBAL PROPERTY leafbin_fetched_${name} TRUE)
endfunction()

# It is a macro so that the targets of a package, such as flatbuffers::flatc, are seen by the caller.
macro(leafbin_require)
    foreach(leafbin_name ${ARGN})
        if(NOT LEAFBIN_FETCH STREQUAL ALWAYS)
            leafbin_find(${leafbin_name})
        endif()
        get_property(leafbin_pinned GLOBAL PROPERTY leafbin_pinned_${leafbin_name})
        if(NOT TARGET leafbin_needs::${leafbin_name} AND LEAFBIN_FETCH AND leafbin_pinned)
            leafbin_fetch(${leafbin_name} ${leafbin_pinned})
        elseif(NOT TARGET leafbin_needs::${leafbin_name})
            leafbin_find(${leafbin_name})
        endif()
        if(NOT TARGET leafbin_needs::${leafbin_name})
            message(FATAL_ERROR "Leafbin needs ${leafbin_name}, which was not found. Install it, use the vcpkg preset, "
                                "or for any but epoxy, let CMake download it with -DLEAFBIN_FETCH=ON.")
        endif()
    endforeach()
endmacro()

# Gives an interface target the headers of these libraries, and links none of them.
function(leafbin_use_headers target)
    foreach(name ${ARGN})
        get_property(headers GLOBAL PROPERTY leafbin_headers_${name})
        target_include_directories(${target} SYSTEM INTERFACE ${headers})
    endforeach()
endfunction()

# Links these libraries, and notes them for the installed package to find again.
function(leafbin_link target scope)
    leafbin_require(${ARGN})
    foreach(name ${ARGN})
        target_link_libraries(${target} ${scope} leafbin_needs::${name})
    endforeach()
    set_property(GLOBAL APPEND PROPERTY ${target}_links ${ARGN})
endfunction()

# Debian has a library of stb. Elsewhere there are only its headers, and one file of ours must hold their code.
function(leafbin_link_stb target)
    leafbin_link(${target} PRIVATE stb)
    if(NOT TARGET PkgConfig::leafbin_module_stb)
        set(code ${PROJECT_BINARY_DIR}/stb.cpp)
        file(CONFIGURE OUTPUT ${code} CONTENT [[
#include <cstring>
#define STB_DXT_IMPLEMENTATION
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_dxt.h>
#include <stb_image.h>
#include <stb_image_write.h>
]])
        target_sources(${target} PRIVATE ${code})
    endif()
endfunction()
