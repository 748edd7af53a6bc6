# What the command and the viewer share. The viewer can be built without the compiler, so the two support files that
# its screenshots need are built here as well.
add_library(leafbin_cli STATIC shared/camera.cpp shared/file_watch.cpp shared/hiding.cpp shared/terminal.cpp
            ${PROJECT_SOURCE_DIR}/compiler/support/os.cpp ${PROJECT_SOURCE_DIR}/compiler/support/png.cpp)
leafbin_configure(leafbin_cli)
target_link_libraries(leafbin_cli PUBLIC leafbin::scene)
leafbin_link(leafbin_cli PUBLIC fmt)
leafbin_link_stb(leafbin_cli)
if(NOT LEAFBIN_COMPILER)
    return()
endif()

# What the command does with compiled levels. It is a library only so that the tests can link it.
file(GLOB sources CONFIGURE_DEPENDS inspect/*.cpp)
add_library(leafbin_inspect STATIC ${sources})
leafbin_configure(leafbin_inspect)
target_link_libraries(leafbin_inspect PUBLIC leafbin::compiler leafbin_cli)
leafbin_link(leafbin_inspect PUBLIC json)
leafbin_embed(leafbin_inspect report_style ${CMAKE_CURRENT_SOURCE_DIR}/inspect/report.css)

file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp)
add_executable(leafbin ${sources})
add_executable(leafbin::leafbin ALIAS leafbin)
leafbin_configure(leafbin)
target_compile_definitions(leafbin PRIVATE LEAFBIN_VERSION="${PROJECT_VERSION}")
target_link_libraries(leafbin PRIVATE leafbin_inspect)
leafbin_link(leafbin PRIVATE cli11)
