# SPDX-License-Identifier: GPL-3.0-or-later
# Installing and uninstalling. The installed files find each other by relative paths.

install(TARGETS _native DESTINATION ${module_dir})
install(DIRECTORY python/noma/ DESTINATION ${module_dir}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN CMakeLists.txt EXCLUDE)
install(PROGRAMS ${PROJECT_BINARY_DIR}/apps/gr-noma DESTINATION ${program_dir})
install(DIRECTORY grc/ DESTINATION ${data_dir}/gnuradio/grc/blocks)
install(DIRECTORY apps/examples/ DESTINATION ${data_dir}/gnuradio/examples/noma
        FILES_MATCHING PATTERN *.grc)
# Minimal systems drop share/doc, and the main job sends these two files.
install(FILES README.md LICENSE DESTINATION ${data_dir}/gr-noma)

if(SKBUILD) # a wheel keeps the library to itself, and the rest is for C++ and for CMake
    install(TARGETS gnuradio-noma DESTINATION ${module_dir}/.libs) # not to be taken for a module
    set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/.libs")
    return()
endif()

cmake_path(ABSOLUTE_PATH module_dir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE full)
file(RELATIVE_PATH to_library ${full} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-noma)
install(TARGETS gnuradio-noma EXPORT targets)
install(EXPORT targets NAMESPACE gnuradio:: FILE gnuradio-nomaTargets.cmake
        DESTINATION ${package_dir})
write_basic_package_version_file(gnuradio-nomaConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/gnuradio-nomaConfig.cmake
              ${PROJECT_BINARY_DIR}/gnuradio-nomaConfigVersion.cmake
        DESTINATION ${package_dir})
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

configure_file(cmake/after_install.cmake.in after_install.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/after_install.cmake)
add_custom_target(uninstall ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake
                  WORKING_DIRECTORY ${PROJECT_BINARY_DIR})
