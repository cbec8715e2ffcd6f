# SPDX-License-Identifier: GPL-3.0-or-later
# The Debian package.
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
if(Python_VERSION_MINOR EQUAL 10)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3-tomli")
endif()
# GRC needs these, and Debian's gnuradio does not ask for them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gir1.2-gtk-3.0, librsvg2-common")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-distributed, gnuradio-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/debian/prerm
                                       ${PROJECT_SOURCE_DIR}/cmake/debian/postinst)
include(CPack)
