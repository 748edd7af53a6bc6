file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
set(libraries zlib tbb embree fmt lua meshoptimizer utf8proc)

# If an option is on, its libraries are linked. If not, its sources give way to one that refuses their formats by name.
macro(leafbin_optional_readers option own_sources absent_source)
    if(${option})
        list(APPEND libraries ${ARGN})
        list(FILTER sources EXCLUDE REGEX "/compiler/${absent_source}$")
    else()
        list(FILTER sources EXCLUDE REGEX "/compiler/${own_sources}$")
    endif()
endmacro()

leafbin_optional_readers(LEAFBIN_ASSIMP "import/(assimp|collada)/[^/]+" import/absent/assimp.cpp assimp pugixml)
leafbin_optional_readers(LEAFBIN_DRACO import/gltf/draco.cpp import/absent/draco.cpp draco)
leafbin_optional_readers(LEAFBIN_TIFF support/image_formats/tiff.cpp support/absent/tiff.cpp tiff)
leafbin_optional_readers(LEAFBIN_WEBP support/image_formats/webp.cpp support/absent/webp.cpp webp)
leafbin_optional_readers(LEAFBIN_ZSTD support/image_formats/zstandard.cpp support/absent/zstd.cpp zstd)

leafbin_library(compiler ${sources})
leafbin_require(json)
target_link_libraries(leafbin_compiler PUBLIC leafbin::runtime
    PRIVATE leafbin::scene $<BUILD_INTERFACE:leafbin_schema> $<BUILD_INTERFACE:leafbin_needs::json>)
leafbin_link(leafbin_compiler PRIVATE ${libraries})
leafbin_link_stb(leafbin_compiler)
leafbin_embed(leafbin_compiler lua_prelude ${CMAKE_CURRENT_SOURCE_DIR}/import/lua/prelude.lua)
