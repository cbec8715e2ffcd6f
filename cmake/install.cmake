# SPDX-License-Identifier: GPL-3.0-or-later
# Installing, uninstalling and the Debian package. Every path is relative to the prefix.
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

set(module_dir ${GR_PYTHON_DIR}/gnuradio/noma)
cmake_path(ABSOLUTE_PATH module_dir BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE full)
file(RELATIVE_PATH to_library ${full} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
install(TARGETS _native DESTINATION ${module_dir})
install(DIRECTORY python/noma/ DESTINATION ${module_dir}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN CMakeLists.txt EXCLUDE)

install(PROGRAMS ${PROJECT_BINARY_DIR}/apps/gr-noma TYPE BIN)
install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
install(DIRECTORY apps/examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/noma
        FILES_MATCHING PATTERN *.grc)
# Minimal systems drop share/doc, and the main job sends these two files.
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/gr-noma)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

configure_file(cmake/after_install.cmake.in after_install.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/after_install.cmake)
add_custom_target(uninstall ${CMAKE_COMMAND} -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake
                  WORKING_DIRECTORY ${PROJECT_BINARY_DIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gr-noma project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Coded NOMA and spatial modulation for GNU Radio")
set(CPACK_PACKAGE_DESCRIPTION "LDPC coding, non-orthogonal multiple access, spatial modulation,
fading channels and a burst modem, for simulation and for software radios.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
math(EXPR next_python "${Python_VERSION_MINOR} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS gnuradio
    "python3 (>= 3.${Python_VERSION_MINOR})" "python3 (<< 3.${next_python})"
    python3-numpy python3-scipy python3-matplotlib python3-rich python3-zmq)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-distributed, gnuradio-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/debian/prerm
                                       ${PROJECT_SOURCE_DIR}/cmake/debian/postinst)
include(CPack)
