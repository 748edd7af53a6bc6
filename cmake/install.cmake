include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/leafbin)

# One export for each component, so that a program finds only the dependencies of those that it asks for.
function(leafbin_install component folder)
    install(TARGETS ${ARGN} EXPORT leafbin-${component})
    install(EXPORT leafbin-${component} NAMESPACE leafbin:: DESTINATION ${package_dir})
    install(DIRECTORY ${folder}/include/ TYPE INCLUDE)
endfunction()

leafbin_install(runtime runtime leafbin_runtime)
install(DIRECTORY schemas/include/ TYPE INCLUDE)
leafbin_install(scene runtime/scene leafbin_scene)
if(TARGET leafbin_c)
    leafbin_install(c runtime/c leafbin_c)
endif()
if(TARGET leafbin_gl)
    leafbin_install(gl runtime/gl leafbin_gl)
endif()
if(TARGET leafbin_compiler)
    leafbin_install(compiler compiler leafbin_compiler)
    install(TARGETS leafbin EXPORT leafbin-command)
    install(EXPORT leafbin-command NAMESPACE leafbin:: DESTINATION ${package_dir})
endif()
if(TARGET leafbin-view)
    install(TARGETS leafbin-view)
endif()

set(links "")
foreach(component runtime gl compiler)
    get_property(own GLOBAL PROPERTY leafbin_${component}_links)
    string(APPEND links "set(leafbin_${component}_LINKS ${own})\n")
endforeach()
file(CONFIGURE OUTPUT leafbin-links.cmake CONTENT "${links}")
write_basic_package_version_file(leafbin-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/leafbin-config.cmake cmake/leafbin-add-level.cmake cmake/leafbin-dependencies.cmake
        ${PROJECT_BINARY_DIR}/leafbin-config-version.cmake ${PROJECT_BINARY_DIR}/leafbin-links.cmake
        DESTINATION ${package_dir})
install(FILES schemas/level.fbs DESTINATION ${CMAKE_INSTALL_DATADIR}/leafbin)
install(DIRECTORY trenchbroom DESTINATION ${CMAKE_INSTALL_DATADIR}/leafbin)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Leafbin project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The libraries are static, so a program that links them links these too. EGL and OpenGL are loaded at run time.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
       libassimp-dev libdraco-dev libegl1 libembree-dev
       libepoxy-dev libfmt-dev libgl1 liblua5.4-dev libmeshoptimizer-dev
       libpugixml-dev libstb-dev libtbb-dev libtiff-dev libutf8proc-dev libwebp-dev libxxhash-dev libzstd-dev
       pkg-config zlib1g-dev)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libegl-mesa0, libgl1-mesa-dri")
include(CPack)
