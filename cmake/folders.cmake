# SPDX-License-Identifier: GPL-3.0-or-later
# Where things are installed. GR_PYTHON_DIR is for the module, as in GNU Radio's own build.

if(gnuradio_is_condas AND CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
    set(CMAKE_INSTALL_PREFIX "${gnuradio_prefix}" CACHE PATH "Where to install" FORCE)
endif()
include(GNUInstallDirs)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for a GNU Radio outside the loader's path

# Where the Python looks under the prefix, or else where it would if the prefix were its own.
function(choose_python_folder result)
    foreach(site IN LISTS python_sites)
        file(RELATIVE_PATH folder "${CMAKE_INSTALL_PREFIX}" "${site}")
        if(folder MATCHES "^lib[^/]*/python[^/]*/[^/]+$")
            set(${result} ${folder} PARENT_SCOPE)
            return()
        endif()
    endforeach()
    list(GET python_sites 0 site)
    cmake_path(GET site FILENAME leaf)
    set(${result} lib/python3.${Python_VERSION_MINOR}/${leaf} PARENT_SCOPE)
endfunction()

if(SKBUILD)
    # pip moves the wheel's three parts into its own prefix, and names the interpreter.
    set(GR_PYTHON_DIR lib/python3.${Python_VERSION_MINOR}/site-packages)
    set(module_dir ${SKBUILD_PLATLIB_DIR}/gnuradio/noma)
    set(program_dir ${SKBUILD_SCRIPTS_DIR})
    set(data_dir ${SKBUILD_DATA_DIR}/share)
    set(installed_python python)
else()
    if(NOT GR_PYTHON_DIR)
        choose_python_folder(GR_PYTHON_DIR)
    endif()
    set(module_dir ${GR_PYTHON_DIR}/gnuradio/noma)
    set(program_dir ${CMAKE_INSTALL_BINDIR})
    set(data_dir ${CMAKE_INSTALL_DATADIR})
    set(installed_python "${NOMA_PYTHON}")
endif()
